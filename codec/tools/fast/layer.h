// A fast layer is a picture for each view of a unit in the fast mode: the view itself, or its attached depth.
#pragma once

#include "tools/exact/layer.h"
#include "tools/fast/syntax.h"
#include "unit/region.h"

namespace gfc {

// Its code among the modes, which also sets its weight in a unit's work.
constexpr int kFastCoderCode = 7;

ModeDemand fast_layer_demand(const ImageFormat& format);

// The header's own fields are a fast::Tiling.
class FastLayer {
 public:
  FastLayer(const UnitHeader& header, const char* name, ReferenceStore& store);

  // From then on, a view has only the tiles that the run needs.
  void focus(const Focus& focus);
  // `statistics` may be null.
  void decode(int index, ByteSpan bytes, const ImageFormat& format, ThreadPool& pool, Statistics* statistics);
  Image window(int index, const Rect& window, BufferPool* pool) const;

 private:
  const UnitHeader& header_;
  const char* name_;
  Layer<Image> images_;
  std::vector<Rect> parts_;  // What each image holds of its view.
};

}  // namespace gfc

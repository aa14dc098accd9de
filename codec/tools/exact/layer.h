// An exact layer is a picture for each view of a unit, coded by the exact coder against those of its references. It may
// be the view itself, its mask of holes or its attached depth.
#pragma once

#include "base/statistics.h"
#include "tools/exact/exact_view.h"
#include "unit/demand.h"
#include "unit/reference_store.h"
#include "unit/region.h"

namespace gfc {

// Its code among the modes, which also sets its weight in a unit's work.
constexpr int kExactCoderCode = 1;

// What a layer holds, in the store and in statistics.
constexpr char kSamplesLayer[] = "samples";
constexpr char kHolesLayer[] = "holes";
constexpr char kAlphaLayer[] = "alpha";
constexpr char kAttachedDepthLayer[] = "attached depth";

ModeDemand exact_layer_demand(const ImageFormat& format);

class ExactLayer {
 public:
  ExactLayer(const UnitHeader& header, const char* name, ReferenceStore& store)
      : header_(header), name_(name), images_(store.layer<Image>(name)) {}

  Image& operator[](int index) const { return images_[index]; }
  Image window(int index, const Rect& window, BufferPool* pool) const { return cropped(images_[index], window, pool); }
  std::vector<ExactReference> references_of(int index) const;

  // `statistics` may be null.
  void decode(int index, ByteSpan bytes, const ImageFormat& format, ThreadPool& pool, Statistics* statistics);

 private:
  const UnitHeader& header_;
  const char* name_;
  Layer<Image> images_;
};

}  // namespace gfc

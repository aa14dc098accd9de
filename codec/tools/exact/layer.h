// An exact layer is a picture for each view of a unit, coded by the exact coder against those of its references. It may
// be the view itself, its mask of holes or its attached depth.
#pragma once

#include "base/statistics.h"
#include "tools/exact/exact_view.h"
#include "unit/demand.h"
#include "unit/reference_store.h"

namespace gfc {

// Its code among the modes, which also sets its weight in a unit's work.
constexpr int kExactCoderCode = 1;

ModeDemand exact_layer_demand(const ImageFormat& format);

class ExactLayer {
 public:
  ExactLayer(const UnitHeader& header, ReferenceStore& store) : header_(header), images_(store.add_layer<Image>()) {}

  Image& operator[](int index) const { return images_[index]; }
  std::vector<ExactReference> references_of(int index) const;

  // `name` says what the layer holds, for `statistics`, which may be null.
  void decode(int index, ByteSpan bytes, const ImageFormat& format, ThreadPool& pool, const std::string& name,
              Statistics* statistics);

 private:
  const UnitHeader& header_;
  std::span<Image> images_;
};

}  // namespace gfc

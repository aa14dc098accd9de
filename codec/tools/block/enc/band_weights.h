// The encoder's side of band_scales.h. A coefficient is divided by its scale, and from then on is like any other: so
// its error also counts the less, the coarser its step is.
#pragma once

#include "tools/block/band_scales.h"

namespace gfc {

class BandWeights {
 public:
  explicit BandWeights(const BandScales& scales);

  // The inverses of a block's scales.
  Window<const float> of(Size size) const { return weights_.at(size.width - kCell, size.height - kCell); }

 private:
  Plane<float> weights_;  // The tables of all sizes, which tile a square.
};

}  // namespace gfc

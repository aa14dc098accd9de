#pragma once

#include <vector>

#include "base/plane.h"

namespace gfc::superray {

// Nodes whose values settle as many of a basis's lowest frequencies.
struct Sampling {
  std::vector<int> nodes;
  // From their values to those frequencies, in units of 2^-kBasisBits.
  Plane<int32_t> inverse;
};

// Rizkallah's Algorithm 1. `vectors` has one in each column and `size` rows. The reference view has the `count` nodes
// from `first` on, and as many are chosen. Its middle one is the first, and its others are preferred: a sample from
// another view is a blemish in the reference image.
Sampling choose_samples(Window<const int32_t> vectors, int size, int first, int count);

}  // namespace gfc::superray

#pragma once

#include "modes/words/experts.h"
#include "tools/exact/bit_model.h"

namespace gfc::words {

// Codes a point of the lattice as answers to "is it beyond this one?": the side of the forecast's centre, strides
// outwards until it is enclosed, then halvings. The last of those are noise, and take a whole bit each.
class RankCoder {
 public:
  RankCoder(const Lattice& lattice, int samples);

  // Returns the rank that the stream holds.
  int64_t code(exact::BitCoder& coder, int64_t rank, const Forecast& forecast, const Neighbourhood& around);

 private:
  class Search;

  Lattice lattice_;
  exact::BitModel model_;
};

}  // namespace gfc::words

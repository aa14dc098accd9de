#pragma once

#include "tools/block/enc/residual.h"
#include "tools/block/levels.h"

namespace gfc {

// The search for one block's levels. It keeps what serves all of the block's predictors and graphs.
class LevelSearch {
 public:
  LevelSearch(const Part& its_part, const Site& its_site) : part(its_part), site(its_site) {}

  // Sets the levels and the block's last position. Returns their cost less that of zeros, or infinity if none is worth
  // coding. The block's width is the stride of `coefficients`.
  float choose(const Quantiser& quantiser, const float* coefficients, int passes, Block& block, BlockMatrix& levels);

  float bits_of_last(int mode, int x, int y);

  const Part& part;
  const Site& site;
  GuideSpectrum guide;

 private:
  float bits_of_bucket_[bucket_of(2 * kSuperblock - 2) + 1] = {};  // Of the last diagonal; 0 until it is known.
};

}  // namespace gfc

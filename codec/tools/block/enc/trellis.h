#pragma once

#include "tools/block/enc/residual.h"
#include "tools/block/levels.h"

namespace gfc {

// Finds the cheapest path of levels through the quantisers' states, and sets the block's last position.
// Returns its bits plus its change of distortion from all zeros, or infinity if no level is worth coding.
float choose_levels(const Part& part, const Site& site, GuideSpectrum& guide, const Quantiser& quantiser,
                    const float* coefficients, int passes, Block& block, BlockMatrix& levels);

}  // namespace gfc

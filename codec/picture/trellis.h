#pragma once

#include "picture/levels.h"

namespace gfc {

// What a search minimises is bits plus squared error / lambda.
struct Quantiser {
  float step;  // In samples.
  float lambda;
};

// Finds the cheapest path of levels through the quantisers' states, and sets the block's last position.
// Returns its bits plus its change of distortion from all zeros, or infinity if no level is worth coding.
float choose_levels(const Part& part, const Site& site, const GuideSpectrum& guide, const Quantiser& quantiser,
                    const BlockMatrix& coefficients, int passes, Block& block, BlockMatrix& levels);

}  // namespace gfc

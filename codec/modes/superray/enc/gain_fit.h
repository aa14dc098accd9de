#pragma once

#include "modes/superray/block_coder.h"

namespace gfc::superray {

// Improves the gains of a block's current plane. `errors` is what they leave as they are, in steps.
void fit_gains(const Block& block, const BlockCoder& coder, const Plane<float>& errors, Gains& gains);

}  // namespace gfc::superray

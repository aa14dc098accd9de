#pragma once

#include "modes/superray/block_coder.h"

namespace gfc::superray {

// About the bits that one plane of a block takes, without its recovered rows. The scope's reference is the reference
// view itself, and its views are the originals.
float estimate_bits(const Block& block, const Ray& ray, const LayerScope& scope, int plane);

}  // namespace gfc::superray

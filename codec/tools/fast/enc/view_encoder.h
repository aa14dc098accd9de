#pragma once

#include "tools/exact/enc/layer_encoder.h"
#include "tools/fast/syntax.h"

namespace gfc::fast {

// Codes each view of a layer with the fast coder.
ViewEncoder view_encoder(const Tiling& tiling, const ExactSettings& settings);

}  // namespace gfc::fast

#pragma once

#include "tools/fast/distributions.h"

namespace gfc::fast {

using Histogram = std::array<int, kTokens>;

// Gives contexts whose tokens are spread alike the same distribution. Some context must have a token.
BandModel cluster_contexts(std::span<const Histogram> contexts);

}  // namespace gfc::fast

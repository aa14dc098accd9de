// To solve the long uniform paths would take a tenth of the time in which a small picture decodes.
#pragma once

#include "graph/graph.h"

namespace gfc {

constexpr int kTabulatedLoops = 3;
constexpr int kShortestTabulated = 32;
constexpr int kLongBasesOfLoop = 5 * kShortestTabulated * kShortestTabulated;

// For each loop, the vectors of the path of 32 nodes and then those of 64.
extern const int16_t kLongBases[kTabulatedLoops * kLongBasesOfLoop];

Basis tabulated_basis(int nodes, int loop);

}  // namespace gfc

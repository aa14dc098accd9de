// Finds where the blocks of one plane lie in another, from coarse to fine.
#pragma once

#include "tools/views/geometry.h"

namespace gfc {

constexpr int kMatchedSide = 16;

// A multiple of 2^shift for each block of kMatchedSide. `other` has a margin of kMargin.
Plane<Vector> match_blocks(const SamplePlane& source, const SamplePlane& other, int shift, double lambda);

}  // namespace gfc

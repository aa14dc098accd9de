// The encoder's side of hole_mask.h.
#pragma once

#include <optional>

#include "tools/depth/hole_mask.h"

namespace gfc {

// Widens the range to the map's readings.
void widen_range(std::optional<DepthRange>& range, const Image& depth);

Image mask_of(const Image& depth);

// Holes get values that cost few bits: a smooth surface between the readings around them.
Image readings_of(const Image& depth, const DepthRange& range);

}  // namespace gfc

// The order in which a unit's frames are coded, and the frames that each one is predicted from.
#pragma once

#include "unit/timeline.h"

namespace gfc {

// With no delay, every frame at a multiple of this from the start of its group is coded better than the others, and
// they all lean on it.
constexpr int kLowDelayPeriod = 4;

// Both take a timeline with its counts of frames, and set its order.

// The key frame or the last one first, and then the middle of each gap.
void order_in_hierarchy(Timeline& timeline);

// The one frame leans on the one before it, and on the last good one.
void order_without_delay(Timeline& timeline, int earlier_frames);

}  // namespace gfc

#pragma once

#include "modes/predictive/enc/view_pass.h"
#include "unit/enc/mode_encoder.h"

namespace gfc::predictive {

// Turns the analysis of one frame into that of a unit with this timeline. The frame's poses must all be known.
void spread_over_time(const EncodeJob& job, UnitAnalysis& analysis);

}  // namespace gfc::predictive

// Whether a unit's views are best predicted on the grid, through cameras, with motion too, or not at all.
#pragma once

#include "modes/predictive/enc/prediction_trial.h"

namespace gfc::predictive {

// Changes an analysis for the grid, if trials on the middle view show a better way.
void choose_geometry(const EncodeJob& job, const LumaAt& luma_at, UnitAnalysis& analysis);

}  // namespace gfc::predictive

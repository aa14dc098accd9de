// Before a pass codes its views, it predicts some of them from the originals of others. That tells
// how to share the bits between luma and chroma, and gives the graph on which the views are lifted.
#pragma once

#include "modes/predictive/enc/view_pass.h"

namespace gfc::predictive {

// `pull` gives a view's original, by its index in the plan. `advance` hears what share of the work was just done.
Rehearsal rehearse(const ViewPass& pass, const UnitAnalysis& analysis, const std::function<SharedImage(int)>& pull,
                   const std::function<void(double)>& advance, ThreadPool& pool);

}  // namespace gfc::predictive

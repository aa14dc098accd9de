#pragma once

#include "unit/view_plan.h"

namespace gfc::superray {

// Cuts the grid into panes of about one size, with at most `most_views` in each and the reference at the centre. The
// other views refer to up to `references` of their pane, which only attached depth is predicted from.
ViewPlan plan_panes(const Grid& grid, int most_views, int references);

}  // namespace gfc::superray

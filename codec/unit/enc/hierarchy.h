#pragma once

#include "unit/view_plan.h"

namespace gfc {

// Centre, edge midpoints, corners, then half the spacing, a quarter of the grid at a time so that few views
// are alive at once. No view needs more than `access_bound` views, itself included; 0 chooses a bound.
ViewPlan plan_hierarchy(const Grid& grid, int access_bound, int max_references);

}  // namespace gfc

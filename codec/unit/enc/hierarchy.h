#pragma once

#include <map>

#include "unit/view_plan.h"

namespace gfc {

// Centre, edge midpoints, corners, then half the spacing, a quarter of the grid at a time so that few views
// are alive at once. No view needs more than `access_bound` views, itself included; 0 is no bound.
ViewPlan plan_hierarchy(const Grid& grid, int access_bound, int max_references);

// A view and a reference for it, by their indices in a plan. Lower keys are granted first.
using ReferenceWishes = std::multimap<double, std::pair<int, int>>;

// Gives the views of a plan as many of the wishes as the limits allow. An `access_bound` of 0 is none.
void grant_references(const Grid& grid, const ReferenceWishes& wishes, int access_bound, int max_references,
                      ViewPlan& plan);

}  // namespace gfc

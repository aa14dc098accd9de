#pragma once

#include <climits>
#include <map>

#include "unit/view_plan.h"

namespace gfc {

struct PlanLimits {
  int access_bound = 0;  // The most views that any one needs, itself included; 0 is no bound.
  int references = 0;
  int held_views = INT_MAX;  // At once, by a decoder. A view's first reference is granted whatever this is.
};

// Centre, edge midpoints, corners, then half the spacing, a quarter of the grid at a time so that few views
// are alive at once.
ViewPlan plan_hierarchy(const Grid& grid, int access_bound, int max_references, int held_views = INT_MAX);

// A view and a reference for it, by their indices in a plan. Lower keys are granted first.
using ReferenceWishes = std::multimap<double, std::pair<int, int>>;

// Gives the views of a plan as many of the wishes as the limits allow.
void grant_references(const Grid& grid, const ReferenceWishes& wishes, const PlanLimits& limits, ViewPlan& plan);

}  // namespace gfc

#pragma once

#include "unit/view_plan.h"

namespace gfc::predictive {

// The share of its references' error that a view does not correct.
constexpr double kErrorKept = 0.85;

// How much each view's errors count: 1 for itself, and more for the views that take them over.
std::vector<double> view_importance(const Grid& grid, const ViewPlan& plan);

// The QP is that of a typical view, where the views that take more bits count for more.
double typical_importance(std::span<const double> importances);

// The nearest of the views that are predicted from one, as indices in the plan.
std::vector<int> nearest_dependants(const Grid& grid, const ViewPlan& plan, int index);

}  // namespace gfc::predictive

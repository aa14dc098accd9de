#include "modes/predictive/enc/view_importance.h"

#include <cmath>

namespace gfc::predictive {
namespace {

constexpr size_t kDependants = 4;

}  // namespace

std::vector<double> view_importance(const Grid& grid, const ViewPlan& plan) {
  std::vector<double> importance(plan.size(), 1.0);
  for (size_t i = plan.size() - 1; i > 0; --i) {
    const auto closeness = [&](int other) {
      return std::pow(grid.offset(plan[i].position, plan[other].position).distance_squared(), -1.5);
    };
    double total = 0;
    for (const int reference : plan[i].references) total += closeness(reference);
    for (const int reference : plan[i].references)
      importance[reference] += kErrorKept * importance[i] * closeness(reference) / total;
  }
  return importance;
}

double typical_importance(std::span<const double> importances) {
  double sum = 0;
  double total = 0;
  for (const double importance : importances) {
    sum += std::sqrt(importance) * std::log(importance);
    total += std::sqrt(importance);
  }
  return std::exp(sum / total);
}

std::vector<int> nearest_dependants(const Grid& grid, const ViewPlan& plan, int index) {
  std::vector<int> dependants;
  for (int other = index + 1; other < std::ssize(plan); ++other) {
    if (std::ranges::count(plan[other].references, index) != 0) dependants.push_back(other);
  }
  const auto distance = [&](int other) {
    return grid.offset(plan[index].position, plan[other].position).distance_squared();
  };
  std::ranges::stable_sort(dependants, {}, distance);
  dependants.resize(std::min<size_t>(dependants.size(), kDependants));

  return dependants;
}

}  // namespace gfc::predictive

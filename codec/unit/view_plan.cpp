#include "unit/view_plan.h"

#include <numeric>

namespace gfc {

std::vector<int> reference_candidates(const Grid& grid, const ViewPlan& plan, int index) {
  const int position = plan[index].position;
  std::vector<std::pair<int, int>> ranked;
  for (int i = 0; i < index; ++i) {
    if (grid.slab_of(plan[i].position) != grid.slab_of(position)) continue;
    ranked.emplace_back(grid.offset(position, plan[i].position).distance_squared(), -i);
  }
  std::vector<int> candidates(std::min<size_t>(ranked.size(), kReferenceCandidates));
  std::ranges::partial_sort(ranked, ranked.begin() + std::ssize(candidates));
  for (size_t i = 0; i < candidates.size(); ++i) candidates[i] = -ranked[i].second;
  return candidates;
}

std::vector<int> all_views(const ViewPlan& plan) {
  std::vector<int> indices(plan.size());
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

std::vector<int> needed_views(const ViewPlan& plan, int index) {
  std::vector<bool> needed(index + 1);
  needed[index] = true;
  std::vector<int> indices;
  for (int i = index; i >= 0; --i) {
    if (!needed[i]) continue;
    indices.push_back(i);
    for (const int reference : plan[i].references) needed[reference] = true;
  }
  std::ranges::reverse(indices);
  return indices;
}

}  // namespace gfc

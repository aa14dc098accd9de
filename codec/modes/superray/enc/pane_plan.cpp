#include "modes/superray/enc/pane_plan.h"

#include "base/plane.h"
#include "modes/superray/tables.h"

namespace gfc::superray {
namespace {

void plan_window(const Grid& grid, int slab, const Rect& window, int references, ViewPlan& plan) {
  std::vector<std::pair<int, int>> ranked;
  for (int row = window.y; row < window.bottom(); ++row) {
    for (int column = window.x; column < window.right(); ++column) {
      const GridOffset doubled{2 * row + 1 - window.y - window.bottom(), 2 * column + 1 - window.x - window.right()};
      const int position = grid.position(slab, row, column);
      if (grid.present[position]) ranked.emplace_back(doubled.distance_squared(), position);
    }
  }
  std::ranges::sort(ranked);
  const auto first = static_cast<int>(plan.size());
  for (const auto& [distance, position] : ranked) {
    plan.push_back({position, {}});
    std::vector<int> candidates = reference_candidates(grid, plan, static_cast<int>(plan.size()) - 1);
    std::erase_if(candidates, [&](int index) { return index < first; });
    candidates.resize(std::min<size_t>(candidates.size(), references));
    plan.back().references = candidates;
  }
}

}  // namespace

ViewPlan plan_panes(const Grid& grid, int most_views, int references) {
  int down = ceil_div(grid.rows, kPaneSide);
  int across = ceil_div(grid.columns, kPaneSide);
  while (ceil_div(grid.rows, down) * ceil_div(grid.columns, across) > most_views)
    ++(ceil_div(grid.rows, down) > ceil_div(grid.columns, across) ? down : across);
  ViewPlan plan;
  for (int slab = 0; slab < grid.slabs; ++slab) {
    for (int i = 0; i < down; ++i) {
      for (int j = 0; j < across; ++j) {
        const int top = i * grid.rows / down;
        const int left = j * grid.columns / across;
        const Rect window{left, top, (j + 1) * grid.columns / across - left, (i + 1) * grid.rows / down - top};
        plan_window(grid, slab, window, references, plan);
      }
    }
  }
  return plan;
}

}  // namespace gfc::superray

#include "tools/views/enc/baselines.h"

#include "tools/block/enc/colour_analysis.h"
#include "tools/views/enc/scene_analysis.h"
#include "unit/enc/hierarchy.h"

namespace gfc {

Baselines find_baselines(const Grid& grid, const std::function<Image(int position)>& pull) {
  if (grid.view_count() == 1) return {};
  const auto luma_at = [&](int position) { return std::move(to_picture(pull(position), {})[0]); };
  return Scene(grid, plan_hierarchy(grid, 1, 1)[0].position, luma_at).baselines();
}

}  // namespace gfc

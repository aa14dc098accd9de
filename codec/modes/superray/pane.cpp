#include "modes/superray/pane.h"

namespace gfc::superray {

Panes::Panes(const Grid& grid, const ViewPlan& plan) : pane_of_view(plan.size()) {
  for (int index = 0; index < std::ssize(plan); ++index) {
    const std::vector<int>& references = plan[index].references;
    pane_of_view[index] = references.empty() ? static_cast<int>(all.size()) : pane_of_view[references[0]];
    if (references.empty()) all.emplace_back();
    all[pane_of_view[index]].views.push_back({index, 0});
  }
  for (Pane& pane : all) {
    int top = grid.rows;
    int left = grid.columns;
    for (const Pane::View& view : pane.views) {
      top = std::min(top, grid.row_of(plan[view.index].position));
      left = std::min(left, grid.column_of(plan[view.index].position));
    }
    for (Pane::View& view : pane.views) {
      const int position = plan[view.index].position;
      view.place = in_range("pane_row", grid.row_of(position) - top, 0, kPaneSide - 1) * kPaneSide +
                   in_range("pane_column", grid.column_of(position) - left, 0, kPaneSide - 1);
    }
  }
}

Point Layer::displacement(int place, int disparity) const {
  const int from = pane.reference_place();
  const GridOffset offset{place / kPaneSide - from / kPaneSide, place % kPaneSide - from % kPaneSide};
  const Parallax parallax(baselines.of(offset), {}, {});
  return {parallax.displacement(disparity, 0, subsampling.x), parallax.displacement(disparity, 1, subsampling.y)};
}

Point Layer::shift(int place, int disparity) const {
  const Point fine = displacement(place, disparity);
  return {round_shift(fine.x, 5), round_shift(fine.y, 5)};
}

std::vector<Layer> layers_of(const Pane& pane, const ImageFormat& format, const Baselines& baselines) {
  std::vector<Layer> layers;
  for (int c = 0; c < format.channels(); ++c) {
    const Point subsampling{format.shift_x(c), format.shift_y(c)};
    const size_t layer = subsampling == Point{} ? 0 : 1;
    if (layer == layers.size())
      layers.push_back({pane, baselines, {0, 0, format.channel_width(c), format.channel_height(c)}, subsampling, {}});
    layers[layer].channels.push_back(c);
  }
  return layers;
}

}  // namespace gfc::superray

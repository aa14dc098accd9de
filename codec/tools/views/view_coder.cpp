#include "tools/views/view_coder.h"

namespace gfc {

SharedGraphs blank_shared_graphs(const ImageFormat& format) {
  return {ceil_div(format.width, kSharedGraphSide), ceil_div(format.height, kSharedGraphSide)};
}

SamplePlane predict_plane(std::span<const SamplePlane> warped, std::span<const FilterWeights> filters,
                          const Labels& filter_of_cell, const ImageFormat& format, int channel, ThreadPool& pool) {
  std::vector<FilterKernel> filter_kernels;
  for (const FilterWeights& weights : filters) filter_kernels.emplace_back(weights, warped);
  SamplePlane prediction = blank_plane(format, channel, pool.buffers());
  const Rect cells = filter_of_cell.bounds();
  pool.parallel_for(ceil_div(cells.height, LabelMap::kRootSide), [&](int row) {
    const Rect band = Rect{0, row * LabelMap::kRootSide, cells.width, LabelMap::kRootSide}.clipped_to(cells);
    for_each_run(filter_of_cell, band, [&](const Rect& luma, int filter) {
      const Rect rect = luma.subsampled(format.shift_x(channel), format.shift_y(channel));
      filter_kernels[filter].apply(rect, prediction.at(rect.x, rect.y));
    });
  });
  prediction.extend_edges();
  return prediction;
}

}  // namespace gfc

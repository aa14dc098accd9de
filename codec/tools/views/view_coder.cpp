#include "tools/views/view_coder.h"

namespace gfc {

SharedGraphs blank_shared_graphs(const ImageFormat& format) {
  return {ceil_div(format.width, kSharedGraphSide), ceil_div(format.height, kSharedGraphSide)};
}

void warp_references(std::span<const Reference> references, const Pose& pose, const std::vector<bool>& wanted,
                     std::span<const DisparityRun> runs, const ImageFormat& format, int channel,
                     std::vector<SamplePlane>& warped, ThreadPool& pool) {
  const Rect bounds = plane_bounds(format, channel);
  warped.resize(references.size());
  pool.parallel_for(static_cast<int>(references.size()), [&](int r) {
    if (r > 0 && !wanted[r]) return;
    if (warped[r].width() != bounds.width || warped[r].height() != bounds.height)
      warped[r] = SamplePlane::unset(bounds.width, bounds.height, 1, pool.buffers());
    warp_plane(references[r].view->picture.planes[channel], references[r].parallax_from(pose), runs,
               format.shift_x(channel), format.shift_y(channel), warped[r]);
  });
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

#include "tools/views/moves.h"

namespace gfc {

ViewMoves::ViewMoves(std::span<const Reference> references, ToolFlags tools, const ViewHeader& header,
                     const Labels& disparities, std::span<const Labels> vectors)
    : pose(header.pose), overlaps_chroma(!tools.has(Tool::kTime)), flows(references.size()) {
  for (size_t r = 0; r < references.size(); ++r) {
    if (references[r].is_in_time) {
      flows[r] = squares_of(flow_of(vectors[r]));
    } else if (references[r].cameras) {
      flows[r] =
          squares_of(flow_of(references[r].cameras->there, disparities, r < vectors.size() ? &vectors[r] : nullptr));
    } else if (header.has_fields) {
      flows[r] = squares_of(flow_of(references[r].parallax_from(pose), disparities));
    } else if (runs.empty()) {
      runs = runs_of(disparities);
    }
  }
}

void ViewMoves::warp(std::span<const Reference> references, const std::vector<bool>& wanted, const ImageFormat& format,
                     int channel, std::vector<SamplePlane>& warped, ThreadPool& pool) const {
  const Rect bounds = plane_bounds(format, channel);
  const int shift_x = format.shift_x(channel);
  const int shift_y = format.shift_y(channel);
  warped.resize(references.size());
  pool.parallel_for(static_cast<int>(references.size()), [&](int r) {
    if (r > 0 && !wanted[r]) return;
    if (warped[r].width() != bounds.width || warped[r].height() != bounds.height)
      warped[r] = SamplePlane::unset(bounds.width, bounds.height, 1, pool.buffers());
    const SamplePlane& from = references[r].view->picture.planes[channel];
    if (flows[r].empty()) {
      warp_plane(from, references[r].parallax_from(pose), runs, shift_x, shift_y, warped[r]);
    } else if (format.is_chroma(channel) && !overlaps_chroma) {
      warp_cells(flows[r], from, shift_x, shift_y, warped[r]);
    } else {
      warp_along(flows[r], from, shift_x, shift_y, warped[r]);
    }
  });
}

}  // namespace gfc

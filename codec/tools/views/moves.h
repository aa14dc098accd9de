// Where each reference sees each cell of a view.
#pragma once

#include "tools/views/flow.h"
#include "tools/views/view_coder.h"

namespace gfc {

struct ViewMoves {
  // `vectors` has a map for each of the first references. Without references in its frame, a view has no disparities.
  ViewMoves(std::span<const Reference> references, ToolFlags tools, const ViewHeader& header, const Labels& disparities,
            std::span<const Labels> vectors);

  // Warps one channel of the first reference and of each that `wanted` names, reusing the planes in `warped`.
  void warp(std::span<const Reference> references, const std::vector<bool>& wanted, const ImageFormat& format,
            int channel, std::vector<SamplePlane>& warped, ThreadPool& pool) const;

  Pose pose;
  bool overlaps_chroma;
  std::vector<std::vector<Move>> flows;  // For each reference, its squares; none for one on the grid.
  std::vector<DisparityRun> runs;        // For those.
};

}  // namespace gfc

// Where each reference sees each cell of a view.
#pragma once

#include "tools/views/flow.h"
#include "tools/views/view_coder.h"

namespace gfc {

// Makes each reference's warp when it is first wanted, as the filters may have no use for some.
class ViewMoves {
 public:
  // `vectors` has a map for each of the first references. Without references in its frame, a view has no disparities.
  // The references and the disparities must last.
  ViewMoves(std::span<const Reference> references, ToolFlags tools, const ViewHeader& header, const Labels& disparities,
            std::vector<Labels> vectors);

  const Warp& prepare(size_t reference);

  std::vector<Warp> warps;  // For each reference; empty until it is prepared.

 private:
  Warp make_warp(size_t index);

  std::span<const Reference> references_;
  ToolFlags tools_;
  ViewHeader header_;
  const Labels& disparities_;
  std::vector<Labels> vectors_;
  std::vector<DisparityRun> runs_;
};

// That channel of each.
std::vector<const SamplePlane*> planes_of(std::span<const Reference> references, int channel);

}  // namespace gfc

// Cheung, Kubota and Ortega, "Sparse representation of depth maps for efficient transform coding" (2010).
#pragma once

#include "base/thread_pool.h"
#include "tools/depth/enc/synthesis_views.h"
#include "tools/depth/hole_mask.h"

namespace gfc {

// The values that each pixel of a map may take.
using DontCareRegions = Plane<DepthRange>;

// The unbroken run of values around the map's own over which the synthesised pixel errs by no more than the threshold,
// or than it does at the map's value. The paper's equation 5 would span values that break the threshold.
// A hole may take any value, since the mask hides it.
DontCareRegions dont_care_regions(const Image& map, const DepthRange& range, const SynthesisViews& views,
                                  double disparity_scale, double threshold);

// Moves `readings` (see hole_mask.h) within their regions, so that few coefficients of each 8x8 DCT survive `step`.
void make_sparse(Image& readings, const DepthRange& range, const DontCareRegions& regions, double step,
                 ThreadPool& pool);

}  // namespace gfc

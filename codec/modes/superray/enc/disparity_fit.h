#pragma once

#include "modes/superray/block_coder.h"
#include "tools/views/enc/scene_analysis.h"

namespace gfc::superray {

// Gives each super-pixel the fine disparity at which it matches the other views best.
void match_disparities(const ByPlace<Picture>& views, const Layer& layer, DisparityRange range, ThreadPool& pool,
                       SuperRays& rays);

// Gives each the disparity that projects it: the one that promises the fewest bits, but the same as its neighbours'
// where it can be, since a border between two cuts super-rays into pieces.
void fit_projections(const LayerScope& scope, BasisCache& bases, ThreadPool& pool, SuperRays& rays);

}  // namespace gfc::superray

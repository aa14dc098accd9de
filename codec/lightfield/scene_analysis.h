#pragma once

#include <functional>

#include "lightfield/geometry.h"

namespace gfc {

struct DisparityRange {
  int low = 0;
  int high = 0;
};

struct SceneGeometry {
  Baselines baselines;
  DisparityRange range;
};

// Matches blocks of the view at `centre` with views in its row and column. luma_at returns a view's luma.
SceneGeometry measure_geometry(const Grid& grid, int centre, const std::function<SamplePlane(int position)>& luma_at);

}  // namespace gfc

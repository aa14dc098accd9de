// Finds the cameras of views that do not stand on an ideal grid.
#pragma once

#include <functional>
#include <optional>

#include "base/thread_pool.h"
#include "tools/views/enc/scene_analysis.h"

namespace gfc {

struct SurveyedView {
  int position;
  Camera camera;
  int scene;  // Views that differ in it have nothing in common.
};

struct CameraSurvey {
  std::vector<SurveyedView> views;  // The centre comes first, and its camera is the identity.
  DisparityRange range;
};

// Nothing for several slabs, or very many views.
std::optional<CameraSurvey> survey_cameras(const Grid& grid, const ImageFormat& format, int centre,
                                           const std::function<SamplePlane(int position)>& luma_at, ThreadPool& pool);

}  // namespace gfc

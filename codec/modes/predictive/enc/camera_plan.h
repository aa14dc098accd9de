// The order of views with cameras, their references and their importance, all from how alike the views are.
#pragma once

#include "tools/views/enc/camera_survey.h"
#include "unit/enc/hierarchy.h"

namespace gfc::predictive {

// All is indexed as the plan is.
struct CameraPlan {
  ViewPlan plan;
  std::vector<Camera> cameras;
  std::vector<double> importance;
  std::vector<std::vector<int>> dependants;  // The nearest of them, nearest first.
  DisparityRange range;
  bool has_motion = false;
};

// How unlike each two views of the survey are: mostly their parallax, in pixels. With motion, time counts too.
Plane<float> view_distances(const CameraSurvey& survey, const ImageFormat& format, bool has_motion);

// `error_kept` is the share of its references' error that a view does not correct.
CameraPlan plan_for_cameras(const Grid& grid, const CameraSurvey& survey, const Plane<float>& distances,
                            PlanLimits limits, double error_kept);

}  // namespace gfc::predictive

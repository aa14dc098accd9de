#pragma once

#include "tools/block/enc/search_settings.h"
#include "tools/views/enc/label_search.h"
#include "tools/views/enc/scene_analysis.h"

namespace gfc {

// A luma plane to match against.
struct MatchedView {
  const SamplePlane* luma;
  Parallax parallax;
};

// The coarsest disparities that still place the nearest view finely enough.
int choose_disparity_shift(const std::array<int, 2>& nearest_baseline, double lambda);

struct DisparityGoal {
  DisparityRange range;
  int shift;
  double lambda;
  const SearchSettings& settings;
  const Plane<float>* rival = nullptr;  // Each cell's squared error, if it is predicted from other frames.
};

// Labels the whole map, by matching the first few views, and returns the script that codes it.
LabelScript search_disparities(const SamplePlane& source, std::span<const MatchedView> views, const DisparityGoal& goal,
                               Model& model, LabelMap& map);

// The same with fields. `inherited` may be empty.
FieldScript search_disparity_fields(const SamplePlane& source, std::span<const MatchedView> views,
                                    const DisparityGoal& goal, const Labels& inherited, Model& model);

}  // namespace gfc

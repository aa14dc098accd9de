#pragma once

#include "lightfield/label_search.h"
#include "lightfield/scene_analysis.h"

namespace gfc {

// A luma plane to match against.
struct MatchedView {
  const SamplePlane* luma;
  Parallax parallax;
};

// The coarsest disparities that still place the nearest view finely enough.
int choose_disparity_shift(const std::array<int, 2>& nearest_baseline, double lambda);

// Labels the whole map, by matching the first four views, and returns the script that codes it.
LabelScript search_disparities(const SamplePlane& source, std::span<const MatchedView> views, DisparityRange range,
                               int shift, double lambda, Model& model, LabelMap& map);

// The squared error of each cell of a plane.
Plane<float> cell_errors(const SamplePlane& prediction, const SamplePlane& source);

// The same for a superblock that is predicted by the mean of two blocks. See SearchKernels::column_errors.
CellCosts::Cells cell_errors(ConstSamples first, ConstSamples second, ConstSamples source, Size size, float mean_share);

}  // namespace gfc

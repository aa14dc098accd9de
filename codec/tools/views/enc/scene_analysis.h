#pragma once

#include <functional>

#include "tools/views/geometry.h"

namespace gfc {

struct DisparityRange {
  int low = 0;
  int high = 0;
};

// A light field's geometry, from blocks of one view that are matched in the views of its row and column.
class Scene {
 public:
  Scene(const Grid& grid, int centre, const std::function<SamplePlane(int position)>& luma_at);

  const Baselines& baselines() const { return baselines_; }
  DisparityRange range() const { return range_; }

  // Of the blocks, those that were clearly found where the grid would put them.
  double sure_share() const { return sure_share_; }

  // The pose of a view, against the centre's.
  Pose locate(const SamplePlane& luma, int position) const;

 private:
  struct Landmark {
    Rect rect;
    int disparity;
    double confidence;
  };

  Grid grid_;
  int centre_;
  SamplePlane centre_luma_;
  Baselines baselines_;
  DisparityRange range_{-(8 << kDisparityBits), 8 << kDisparityBits};
  std::vector<Landmark> landmarks_;
  double sure_share_ = 0;
};

}  // namespace gfc

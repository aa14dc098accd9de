// Corners that can be found again in another view, however far they have moved.
#pragma once

#include <array>
#include <vector>

#include "base/sample.h"

namespace gfc {

// In pixels of the full view, from its top left edge.
using Spot = std::array<float, 2>;

// One corner of each view. Each is also given as the other view sees it, to a fraction of a pixel.
struct CornerMatch {
  std::array<int, 2> corners;
  std::array<Spot, 2> seen_by_other;
};

class Features {
 public:
  // Of the top left `width` x `height` samples.
  Features(const SamplePlane& luma, int width, int height);

  int size() const { return static_cast<int>(corners_.size()); }
  Spot spot(int corner) const;
  // Large views are searched at a smaller size: the side of one of its pixels.
  float pixel() const { return pixel_; }

  // Few of the matches are false.
  std::vector<CornerMatch> match(const Features& other) const;

  static constexpr int kPatchSide = 16;
  struct Corner {
    int x;
    int y;
    std::array<uint64_t, 4> signature;  // Which of two places nearby is brighter, so exposure does not change it.
    std::array<Sample, kPatchSide * kPatchSide> patch;
  };

 private:
  std::vector<Corner> corners_;
  float pixel_ = 1;
};

}  // namespace gfc

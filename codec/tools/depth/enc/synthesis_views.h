#pragma once

#include "base/image.h"
#include "tools/depth/synthesis.h"

namespace gfc {

// The luma, on an 8-bit scale, of the three views by which a disparity map is judged.
class SynthesisViews {
 public:
  SynthesisViews(const Image& left, const Image& middle, const Image& right);

  Rect bounds() const { return middle_.bounds(); }

  // Of the synthesised pixel. `shift` is in pixels.
  float error(int x, int y, float shift) const {
    return synthesize_sample(left_[y], right_[y], middle_.width(), 1, x, shift) - middle_[y][x];
  }

  // Adds the squared errors of `count` pixels from x, all at one shift, to `sums`.
  void add_squared_errors(int x, int y, int count, float shift, float* sums) const;

  double psnr(const Image& map, double disparity_scale) const;

 private:
  Plane<float> left_;
  Plane<float> middle_;
  Plane<float> right_;
};

}  // namespace gfc

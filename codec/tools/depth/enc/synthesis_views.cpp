#include "tools/depth/enc/synthesis_views.h"

#include <cmath>

#include "base/quality.h"
#include "base/sample.h"
#include "tools/block/enc/colour_analysis.h"

namespace gfc {
namespace {

Plane<float> luma_of(const Image& image) {
  const Picture picture = to_picture(image, {});
  Plane<float> luma(image.format.width, image.format.height);
  for (int y = 0; y < luma.height(); ++y) {
    for (int x = 0; x < luma.width(); ++x) luma[y][x] = static_cast<float>(picture[0][y][x]) / kSampleUnit;
  }
  return luma;
}

}  // namespace

SynthesisViews::SynthesisViews(const Image& left, const Image& middle, const Image& right)
    : left_(luma_of(left)), middle_(luma_of(middle)), right_(luma_of(right)) {}

void SynthesisViews::add_squared_errors(int x, int y, int count, float shift, float* sums) const {
  if (shift + 1 > static_cast<float>(std::min(x, middle_.width() - x - count))) {
    for (int i = 0; i < count; ++i) {
      const float difference = error(x + i, y, shift);
      sums[i] += difference * difference;
    }
    return;
  }
  // Away from the ends of the row nothing is clamped, and the compiler can use vectors.
  const auto whole = static_cast<int>(shift);
  const float far = (shift - static_cast<float>(whole)) / 2;
  const float* left = left_[y] + x + whole;
  const float* right = right_[y] + x - whole;
  const float* middle = middle_[y] + x;
  for (int i = 0; i < count; ++i) {
    const float difference = (0.5F - far) * (left[i] + right[i]) + far * (left[i + 1] + right[i - 1]) - middle[i];
    sums[i] += difference * difference;
  }
}

double SynthesisViews::psnr(const Image& map, double disparity_scale) const {
  double sum = 0;
  for (int y = 0; y < middle_.height(); ++y) {
    for (int x = 0; x < middle_.width(); ++x)
      sum += std::pow(error(x, y, static_cast<float>(map.channels[0][y][x] / disparity_scale)), 2);
  }
  return psnr_of(sum, 255.0 * 255 * middle_.width() * middle_.height());
}

}  // namespace gfc

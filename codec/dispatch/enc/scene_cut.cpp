#include "dispatch/enc/scene_cut.h"

#include <cmath>
#include <utility>

namespace gfc {
namespace {

// In samples of the thumbnail.
constexpr int kLongestSide = 80;
constexpr int kBlock = 8;
constexpr int kReach = 8;
// Fewer blocks tell nothing.
constexpr int kLeastArea = 8 * kBlock * kBlock;
// On a scale from 0 to 1. It keeps noise in a flat picture from counting as new.
constexpr float kNoise = 1.0F / 255;
// Fast motion is much that is new too, but it does not start from one frame to the next.
constexpr float kLeastNovelty = 0.55F;
constexpr float kLeastJump = 0.25F;

Plane<float> thumbnail_of(const Image& view) {
  const Plane<uint16_t>& samples = view.channels[view.format.colour_model == GFC_RGB ? 1 : 0];
  const int factor = ceil_div(std::max(samples.width(), samples.height()), kLongestSide);
  const int across = std::min(factor, samples.width());
  const int down = std::min(factor, samples.height());
  Plane<float> small(samples.width() / across, samples.height() / down, kReach);
  const float scale =
      1 / (static_cast<float>(across) * static_cast<float>(down) * static_cast<float>(view.format.max_value));
  for (int y = 0; y < small.height() * down; ++y) {
    for (int x = 0; x < small.width(); ++x) {
      int64_t sum = 0;
      for (int i = 0; i < across; ++i) sum += samples[y][x * across + i];
      small[y / down][x] += scale * static_cast<float>(sum);
    }
  }
  small.extend_edges();
  return small;
}

// The squared difference of two blocks, without that of their means.
float mismatch(Window<const float> a, Window<const float> b) {
  float sums[kBlock] = {};
  float squares[kBlock] = {};
  for (int y = 0; y < kBlock; ++y) {
    for (int x = 0; x < kBlock; ++x) {
      sums[x] += a[y][x] - b[y][x];
      squares[x] += (a[y][x] - b[y][x]) * (a[y][x] - b[y][x]);
    }
  }
  for (int x = 1; x < kBlock; ++x) {
    sums[0] += sums[x];
    squares[0] += squares[x];
  }
  return std::max(squares[0] - sums[0] * sums[0] / (kBlock * kBlock), 0.0F);
}

// The share of a picture's detail that moving blocks of the one before cannot explain.
float novelty_of(const Plane<float>& now, const Plane<float>& before) {
  const float flat[kBlock] = {};
  float detail = 0;
  float left = 0;
  for (int y = 0; y + kBlock <= now.height(); y += kBlock) {
    for (int x = 0; x + kBlock <= now.width(); x += kBlock) {
      const float alone = mismatch(now.at(x, y), {flat, 0});
      float least = alone;
      for (int dy = -kReach; dy <= kReach; ++dy) {
        for (int dx = -kReach; dx <= kReach; ++dx)
          least = std::min(least, mismatch(now.at(x, y), before.at(x + dx, y + dy)));
      }
      detail += std::sqrt(alone) + kBlock * kNoise;
      left += std::sqrt(least);
    }
  }
  return detail > 0 ? left / detail : 0;
}

}  // namespace

bool CutDetector::is_cut(const Image& view) {
  const Plane<float> before = std::exchange(last_, thumbnail_of(view));
  const bool is_comparable =
      before.width() == last_.width() && before.height() == last_.height() && last_.bounds().area() >= kLeastArea;
  const float novelty = is_comparable ? novelty_of(last_, before) : 0;
  const float jump = novelty - std::exchange(last_novelty_, novelty);
  return novelty > kLeastNovelty && jump > kLeastJump;
}

}  // namespace gfc

#include "tools/depth/enc/hole_filling.h"

#include <cmath>

namespace gfc {
namespace {

constexpr int kRelaxations = 4;

// The mean of the readings in each square of 2x2, or 0 where there is none.
Plane<float> halved(const Plane<float>& plane) {
  Plane<float> half(ceil_div(plane.width(), 2), ceil_div(plane.height(), 2));
  Plane<int> counts(half.width(), half.height());
  for (int y = 0; y < plane.height(); ++y) {
    for (int x = 0; x < plane.width(); ++x) {
      if (plane[y][x] == 0) continue;
      float& mean = half[y / 2][x / 2];
      const int count = ++counts[y / 2][x / 2];
      mean += (plane[y][x] - mean) / static_cast<float>(count);
    }
  }
  return half;
}

// Solves Laplace's equation within the holes, from coarse to fine.
void fill_holes(Plane<float>& plane) {
  const int width = plane.width();
  const int height = plane.height();
  std::vector<std::pair<int, int>> holes;
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      if (plane[y][x] == 0) holes.emplace_back(x, y);
    }
  }
  if (holes.empty() || width * height == 1) return;
  Plane<float> half = halved(plane);
  fill_holes(half);
  for (const auto& [x, y] : holes) plane[y][x] = half[y / 2][x / 2];
  for (int i = 0; i < kRelaxations; ++i) {
    for (const auto& [x, y] : holes) {
      plane[y][x] = (plane[y][std::max(x - 1, 0)] + plane[y][std::min(x + 1, width - 1)] +
                     plane[std::max(y - 1, 0)][x] + plane[std::min(y + 1, height - 1)][x]) /
                    4;
    }
  }
}

}  // namespace

void widen_range(std::optional<DepthRange>& range, const Image& depth) {
  for (int y = 0; y < depth.format.height; ++y) {
    for (int x = 0; x < depth.format.width; ++x) {
      const int value = depth.channels[0][y][x];
      if (value == 0) continue;
      range = range ? DepthRange{std::min(range->low, value), std::max(range->high, value)} : DepthRange{value, value};
    }
  }
}

Image mask_of(const Image& depth) {
  Image mask(mask_format(depth.format));
  for (int y = 0; y < depth.format.height; ++y) {
    for (int x = 0; x < depth.format.width; ++x) mask.channels[0][y][x] = depth.channels[0][y][x] != 0 ? 1 : 0;
  }
  return mask;
}

Image readings_of(const Image& depth, const DepthRange& range) {
  const int width = depth.format.width;
  Plane<float> filled(width, depth.format.height);
  for (int y = 0; y < filled.height(); ++y) std::copy_n(depth.channels[0][y], width, filled[y]);
  fill_holes(filled);
  Image readings(readings_format(depth.format, range));
  for (int y = 0; y < filled.height(); ++y) {
    for (int x = 0; x < width; ++x) {
      const int value = std::clamp(static_cast<int>(std::lround(filled[y][x])), range.low, range.high);
      readings.channels[0][y][x] = static_cast<uint16_t>(value - range.low);
    }
  }
  return readings;
}

}  // namespace gfc

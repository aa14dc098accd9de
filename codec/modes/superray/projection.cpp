#include "modes/superray/super_rays.h"

namespace gfc::superray {
namespace {

constexpr int32_t kHole = -1;

// Offers each hole of one line the label that comes last before it. A hole keeps the farthest, and the first of equals.
void offer_along(const int32_t* projected, int32_t* filled, ptrdiff_t stride, int count, const std::vector<Ray>& rays) {
  int32_t last = kHole;
  for (ptrdiff_t i = 0; i != count * stride; i += stride) {
    if (projected[i] != kHole) {
      last = projected[i];
    } else if (last != kHole && (filled[i] == kHole || rays[last].disparity < rays[filled[i]].disparity)) {
      filled[i] = last;
    }
  }
}

}  // namespace

Plane<int32_t> project(const SuperRays& rays, const Layer& layer, int place) {
  const auto [left, top, width, height] = layer.bounds;
  std::vector<Point> shifts(rays.rays.size());
  std::ranges::transform(rays.rays, shifts.begin(), [&](const Ray& ray) { return layer.shift(place, ray.disparity); });

  Plane<int32_t> projected(width, height);
  projected.fill(layer.bounds, kHole);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      const int32_t label = rays.labels[y][x];
      const Point to = Point{x, y} + shifts[label];
      if (!layer.bounds.contains(to.x, to.y)) continue;
      int32_t& there = projected[to.y][to.x];
      if (there == kHole || rays.rays[label].disparity > rays.rays[there].disparity) there = label;
    }
  }

  Plane<int32_t> filled = projected.clone();
  for (int y = 0; y < height; ++y) {
    offer_along(projected[y], filled[y], 1, width, rays.rays);
    offer_along(projected[y] + width - 1, filled[y] + width - 1, -1, width, rays.rays);
  }
  for (int x = 0; x < width; ++x) {
    offer_along(projected[0] + x, filled[0] + x, width, height, rays.rays);
    offer_along(projected[height - 1] + x, filled[height - 1] + x, -width, height, rays.rays);
  }
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) filled[y][x] = filled[y][x] == kHole ? rays.labels[y][x] : filled[y][x];
  }
  return filled;
}

}  // namespace gfc::superray

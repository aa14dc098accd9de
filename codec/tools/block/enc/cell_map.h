#pragma once

#include <numeric>

#include "tools/block/partition.h"

namespace gfc {

// Of a map that has a value for each cell, over a rectangle of samples.
inline float mean_over(const Plane<float>& map, const Rect& rect) {
  const Rect cells = cells_of(rect);
  float sum = 0;
  for (int y = cells.y; y < cells.bottom(); ++y) sum += std::accumulate(map[y] + cells.x, map[y] + cells.right(), 0.0F);
  return sum / static_cast<float>(cells.area());
}

}  // namespace gfc

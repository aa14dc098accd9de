// A point is a pixel less its super-ray's shift in that view. The points that the same views see make a piece, which
// has one shape in all of them.
#pragma once

#include <bitset>

#include "modes/superray/super_rays.h"

namespace gfc::superray {

using Places = std::bitset<kPlaces>;

struct Piece {
  int samples() const { return static_cast<int>(places.count() * points.size()); }

  Places places;
  std::vector<Point> points;  // Rising, and at most kMaxNodes.
};

// One piece, or several that touch and have at most kMaxNodes samples in all. The joint mode may code those as one.
using Bundle = std::vector<Piece>;

// The bundles of each super-ray.
std::vector<std::vector<Bundle>> cut_into_bundles(const SuperRays& rays, const Layer& layer);

}  // namespace gfc::superray

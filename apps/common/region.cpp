#include "common/region.h"

#include <algorithm>

#include "common/failure.h"

namespace gfcapps {
namespace {

uint64_t right_of(const gfcpp::Region& region) { return uint64_t{region.x} + region.width; }
uint64_t bottom_of(const gfcpp::Region& region) { return uint64_t{region.y} + region.height; }

gfcpp::Region between(uint64_t left, uint64_t top, uint64_t right, uint64_t bottom) {
  return {static_cast<uint32_t>(left), static_cast<uint32_t>(top), static_cast<uint32_t>(right - left),
          static_cast<uint32_t>(bottom - top)};
}

}  // namespace

gfcpp::Region bounds_of(const PictureFormat& format) { return between(0, 0, format.width, format.height); }

bool covers(const gfcpp::Region& outer, const gfcpp::Region& inner) {
  return inner.x >= outer.x && inner.y >= outer.y && right_of(inner) <= right_of(outer) &&
         bottom_of(inner) <= bottom_of(outer);
}

void check_region(const std::string& file, const gfcpp::Region& region, const PictureFormat& view) {
  if (covers(bounds_of(view), region)) return;
  throw UsageError(file, " has views of ", view.width, 'x', view.height, " pixels, so there is no region ", region.x,
                   ',', region.y, ',', region.width, ',', region.height);
}

gfcpp::Region widened(const gfcpp::Region& region, uint32_t margin, const PictureFormat& view) {
  return between(region.x - std::min(region.x, margin), region.y - std::min(region.y, margin),
                 std::min<uint64_t>(right_of(region) + margin, view.width),
                 std::min<uint64_t>(bottom_of(region) + margin, view.height));
}

gfcpp::Region scaled_region(const gfcpp::Region& region, const PictureFormat& view, const PictureFormat& map) {
  return between(uint64_t{region.x} * map.width / view.width, uint64_t{region.y} * map.height / view.height,
                 (right_of(region) * map.width + view.width - 1) / view.width,
                 (bottom_of(region) * map.height + view.height - 1) / view.height);
}

}  // namespace gfcapps

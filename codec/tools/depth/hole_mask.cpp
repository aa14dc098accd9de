#include "tools/depth/hole_mask.h"

namespace gfc {

Image join_depth(const Image& mask, const Image& readings, const DepthRange& range, const ImageFormat& format) {
  Image depth(format);
  for (int y = 0; y < format.height; ++y) {
    for (int x = 0; x < format.width; ++x) {
      const int reading = std::min(range.low + readings.channels[0][y][x], range.high);
      depth.channels[0][y][x] = static_cast<uint16_t>(mask.channels[0][y][x] * reading);
    }
  }
  return depth;
}

}  // namespace gfc

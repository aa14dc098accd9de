// A depth map as two pictures: a mask of its holes, and its readings less the lowest of them.
#pragma once

#include "base/image.h"

namespace gfc {

// Every reading lies within this, so coding cannot turn one into a hole.
struct DepthRange {
  int low = 1;
  int high = 1;
};

// 0 is a hole, and 1 a reading.
inline ImageFormat mask_format(const ImageFormat& depth) { return {depth.width, depth.height, GFC_GREY, false, 1}; }

inline ImageFormat readings_format(const ImageFormat& depth, const DepthRange& range) {
  return {depth.width, depth.height, GFC_GREY, false, std::max(range.high - range.low, 1)};
}

Image join_depth(const Image& mask, const Image& readings, const DepthRange& range, const ImageFormat& format);

}  // namespace gfc

#pragma once

#include <cstdint>
#include <vector>

#include "base/image.h"

namespace gfc::exact {

using Histogram = std::vector<int64_t>;

Histogram histogram_of(const Plane<uint16_t>& plane, int max_value);

// Shares of pixels, in percent. A pixel is its samples in all the channels of full size.
struct ViewStatistics {
  int flat = 0;  // Equal to the pixels above and to the left.

  // Of the others:
  int repeated = 0;       // The 4x4 patch that ends here came before.
  int known_colours = 0;  // The colour came before, but would not have with its first sample raised by 1.
};

ViewStatistics statistics_of(const Image& image);

// Whether much of the image is flat or it has few colours, judged from a few thousand pixels.
bool looks_like_graphics(const Image& image);

}  // namespace gfc::exact

#include "tools/block/enc/screen_detection.h"

#include <cstdlib>

namespace gfc {

// A photograph can have plain ground too, where it is overexposed, but that ground fades out.
bool looks_like_screen(const Image& image) {
  constexpr int kRows = 96;
  constexpr int kLeastRun = 6;
  constexpr int kLeastSharpEnds = 24;
  const ImageFormat& format = image.format;
  const Plane<uint16_t>& plane = image.channels[format.colour_model == GFC_RGB ? 1 : 0];
  int64_t pixels = 0;
  int64_t plain = 0;
  int64_t ends = 0;
  int64_t sharp_ends = 0;
  for (int y = 0; y < format.height; y += ceil_div(format.height, kRows)) {
    const uint16_t* row = plane[y];
    // A vivid colour clips one channel, and leaves its texture in the others.
    const auto row_of = [&](int channel) { return format.colour_model == GFC_RGB ? image.channels[channel][y] : row; };
    const uint16_t* red = row_of(0);
    const uint16_t* blue = row_of(2);
    pixels += format.width;
    for (int x = 1, run = 1; x < format.width; ++x, ++run) {
      const bool ends_run = row[x] != row[x - 1] || red[x] != red[x - 1] || blue[x] != blue[x - 1];
      if (!ends_run && x + 1 < format.width) continue;
      if (run >= kLeastRun) plain += run;
      if (run >= kLeastRun && x + 1 < format.width) {
        ++ends;
        const int jump = std::max(std::abs(row[x] - row[x - 1]), std::abs(row[x + 1] - row[x - 1]));
        sharp_ends += 12 * jump > format.max_value ? 1 : 0;
      }
      run = 0;
    }
  }
  return 6 * plain >= pixels && sharp_ends >= kLeastSharpEnds && 5 * sharp_ends >= ends;
}

}  // namespace gfc

#pragma once

#include <vector>

#include "gfc/files.hpp"

namespace gfcapps::cli {

struct Difference {
  double psnr = 0;                   // Of BT.709 Y, Cb and Cr weighted 6:1:1, or of grey. An exact channel is 100.
  std::vector<double> channel_psnr;  // Y, then Cb and Cr if there is colour.
  double largest_error = 0;          // In any sample, alpha included.
};

// The pictures must have the same size and channels. The second is scaled to the first one's maximum.
// Where either has other than unsigned samples, values are compared, and the peak is the range of the first.
Difference measure_difference(gfcpp::Image& a, gfcpp::Image& b);

}  // namespace gfcapps::cli

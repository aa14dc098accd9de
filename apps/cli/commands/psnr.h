#pragma once

#include <vector>

#include "gfc/files.hpp"

namespace gfcapps::cli {

struct Difference {
  double psnr = 0;                   // Of BT.709 Y, Cb and Cr weighted 6:1:1, or of grey. An exact channel is 100.
  std::vector<double> channel_psnr;  // Y, then Cb and Cr if there is colour.
  int largest_error = 0;             // In any sample, alpha included.
};

// The pictures must have the same size and channels. The second is scaled to the first one's maximum.
Difference measure_difference(const gfcpp::Image& a, const gfcpp::Image& b);

}  // namespace gfcapps::cli

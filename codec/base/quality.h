// The two scales on which users state quality.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

namespace gfc {

constexpr double kExactPsnr = 100;

// `peak_error` is the squared error of the same samples if each were off by the whole range.
inline double psnr_of(double squared_error, double peak_error) {
  return -10 * std::log10(std::max(squared_error / peak_error, 1e-10));
}

// Of grey, or of Y, Cb and Cr.
inline double mean_psnr(std::span<const double> channels) {
  return channels.size() == 1 ? channels[0] : (6 * channels[0] + channels[1] + channels[2]) / 8;
}

// The quantiser's step, on an 8-bit scale.
inline double step_of_qp(double qp) { return std::exp2((qp - 4) / 6); }

}  // namespace gfc

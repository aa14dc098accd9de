#pragma once

#include <cmath>

#include "base/quality.h"
#include "modes/vq/mode.h"

namespace gfc::vq {

// Sums of squares over some object pixels.
struct Distortion {
  double colour = 0;
  double alpha = 0;

  double total() const { return colour + alpha; }
  bool is_within(const Distortion& limit) const { return colour <= limit.colour && alpha <= limit.alpha; }

  Distortion operator+(const Distortion& other) const { return {colour + other.colour, alpha + other.alpha}; }
  Distortion operator-(const Distortion& other) const { return {colour - other.colour, alpha - other.alpha}; }
  Distortion& operator+=(const Distortion& other) { return *this = *this + other; }
  Distortion& operator-=(const Distortion& other) { return *this = *this - other; }
};

// The most that this many pixels may have, if colour and alpha are each to reach a PSNR.
inline Distortion allowance(double psnr, double pixels, const ImageFormat& format) {
  const double channel = pixels * std::pow(format.max_value, 2) * std::pow(10, -std::min(psnr, kExactPsnr) / 10);
  return {channel * format.colour_channels(), channel};
}

struct Psnr {
  Psnr(const Distortion& distortion, double pixels, const ImageFormat& format)
      : colour(psnr_of(distortion.colour, allowance(0, pixels, format).colour)),
        alpha(psnr_of(distortion.alpha, allowance(0, pixels, format).alpha)) {}

  double lower() const { return std::min(colour, alpha); }

  double colour;
  double alpha;
};

}  // namespace gfc::vq

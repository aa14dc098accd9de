#include "base/sample_type.h"

#include <algorithm>
#include <cmath>

namespace gfc {
namespace {

struct FloatShape {
  explicit FloatShape(gfc_sample_type type)
      : fraction_bits(type == GFC_SAMPLE_FLOAT16 ? 10 : 23),
        lowest_exponent(type == GFC_SAMPLE_FLOAT16 ? -24 : -149),
        sign(1U << (bits_of(type) - 1)),
        infinity((sign - 1) >> fraction_bits << fraction_bits) {}

  int fraction_bits;
  int lowest_exponent;  // Of the smallest number above 0.
  uint32_t sign;
  uint32_t infinity;
};

bool is_signed(gfc_sample_type type) { return type != GFC_SAMPLE_UNSIGNED && type != GFC_SAMPLE_UINT32; }

}  // namespace

// Floats are taken apart by hand, since a host may have told the processor to flush the smallest ones to zero.
double value_of(gfc_sample_type type, uint32_t word) {
  if (!is_float(type)) {
    const int unused = 32 - bits_of(type);
    return is_signed(type) ? static_cast<double>(static_cast<int32_t>(word << unused) >> unused) : word;
  }
  const FloatShape shape(type);
  const uint32_t magnitude = word & (shape.sign - 1);
  if (magnitude > shape.infinity) return NAN;
  const int shift = std::max(static_cast<int>(magnitude >> shape.fraction_bits) - 1, 0);
  const double value = magnitude == shape.infinity
                           ? INFINITY
                           : std::ldexp(magnitude - (shift << shape.fraction_bits), shift + shape.lowest_exponent);
  return (word & shape.sign) != 0 ? -value : value;
}

uint32_t word_of(gfc_sample_type type, double value) {
  if (!is_float(type)) {
    const double lowest = is_signed(type) ? -std::ldexp(1, bits_of(type) - 1) : 0;
    const double whole = std::nearbyint(std::clamp(value, lowest, lowest + largest_word(type)));
    return static_cast<uint32_t>(static_cast<int64_t>(whole)) & largest_word(type);
  }
  const FloatShape shape(type);
  const double magnitude = std::min(std::abs(value), value_of(type, shape.infinity - 1));
  const int shift =
      magnitude == 0 ? 0 : std::max(std::ilogb(magnitude) - shape.fraction_bits - shape.lowest_exponent, 0);
  const auto significand = static_cast<uint32_t>(std::nearbyint(std::ldexp(magnitude, -shift - shape.lowest_exponent)));
  return (value < 0 ? shape.sign : 0) + (shift << shape.fraction_bits) + significand;
}

}  // namespace gfc

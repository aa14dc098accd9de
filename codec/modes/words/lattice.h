// The values that the words of a view are expected to have: whole multiples of a power of two, with few significant
// bits.
#pragma once

#include <bit>
#include <cstdint>

#include "modes/words/tables.h"

namespace gfc::words {

constexpr int width_of(int64_t value) { return static_cast<int>(std::bit_width(static_cast<uint64_t>(value))); }

// Its points have ranks, which count through them in order; 0 has rank 0. Values carry kPointBits below the grain.
struct Lattice {
  constexpr int64_t value_of(int64_t rank) const {
    if (rank < 0) return -value_of(-rank);
    const int64_t shift = (rank >> (precision - 1)) - 1;
    return (shift <= 0 ? rank : (rank - (shift << (precision - 1))) << shift) << kPointBits;
  }

  // Of the nearest point that is no further from 0.
  constexpr int64_t rank_of(int64_t value) const {
    if (value < 0) return -rank_of(-value);
    const int64_t grains = value >> kPointBits;
    const int64_t shift = width_of(grains) - precision;
    return shift <= 0 ? grains : (shift << (precision - 1)) + (grains >> shift);
  }

  // Between the points around a value.
  constexpr int64_t spacing_at(int64_t magnitude) const {
    const int shift = width_of(magnitude) - precision;
    return int64_t{1} << (shift > kPointBits ? shift : kPointBits);
  }

  int grain = 0;       // The smallest point above 0 is 2^grain.
  int precision = 32;  // The most significant bits of a point.
};

// No value or prediction is further from 0, so that their differences fit in 64 bits with room to spare.
constexpr int64_t kLargestValue = (int64_t{1} << (kGrainBits + kPointBits)) - 1;

}  // namespace gfc::words

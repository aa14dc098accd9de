#pragma once

#include <bit>
#include <cstdint>

namespace gfc {

constexpr int bit_length(uint32_t value) { return static_cast<int>(std::bit_width(value)); }

constexpr int floor_log2(uint32_t value) { return bit_length(value) - 1; }

constexpr int ceil_div(int value, int divisor) { return (value + divisor - 1) / divisor; }

constexpr int round_up(int value, int multiple) { return ceil_div(value, multiple) * multiple; }

// value / 2^shift to the nearest integer; halves go up.
template <class T>
constexpr T round_shift(T value, int shift) {
  return (value + ((T{1} << shift) >> 1)) >> shift;
}

// value / divisor to the nearest integer, for a positive divisor; halves go away from zero.
constexpr int64_t round_div(int64_t value, int64_t divisor) {
  return (value + (value < 0 ? -divisor : divisor) / 2) / divisor;
}

}  // namespace gfc

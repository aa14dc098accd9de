#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "base/bytes.h"

namespace gfc {

// A probability is that of a 1, from 1 to 65535 in units of 2^-16.
constexpr int kProbabilityBits = 16;

class RangeDecoder {
 public:
  explicit RangeDecoder(ByteSpan bytes) : next_(bytes.data()), end_(bytes.data() + bytes.size()) {
    offset_ = next_word() << 32;
    offset_ |= next_word();
  }

  bool decode(uint32_t probability) { return narrow((range_ >> kProbabilityBits) * probability); }
  // These two are for bins on which the caller does not branch.
  bool decode_blindly(uint32_t probability) { return narrow_blindly((range_ >> kProbabilityBits) * probability); }
  bool decode_even() { return narrow_blindly(range_ >> 1); }

  // Symbol i has the share from starts[i] to starts[i + 1], of 2^kBits.
  template <int kBits, size_t kStarts>
  int decode_symbol(const std::array<uint16_t, kStarts>& starts) {
    const uint64_t unit = range_ >> kBits;
    size_t symbol = 0;
    for (size_t i = 1; i + 1 < kStarts; ++i) symbol += offset_ >= unit * starts[i] ? 1 : 0;
    offset_ -= unit * starts[symbol];
    range_ = unit * (starts[symbol + 1] - starts[symbol]);
    refill();
    return static_cast<int>(symbol);
  }

  // Up to three bins, of which a 0 is the last. Returns how many were 1. They are too random for a branch on each.
  int decode_ones(uint32_t first, uint32_t second, uint32_t third) {
    uint64_t ranges[5] = {range_, (range_ >> kProbabilityBits) * first};
    ranges[2] = (ranges[1] >> kProbabilityBits) * second;
    ranges[3] = (ranges[2] >> kProbabilityBits) * third;
    int ones = 0;
    for (int i = 1; i < 4; ++i) ones += offset_ >= range_ - ranges[i] ? 1 : 0;
    const uint64_t range = ranges[ones] - ranges[ones + 1];
    if (range >> 32 == 0) [[unlikely]] {
      return !decode(first) ? 0 : !decode(second) ? 1 : !decode(third) ? 2 : 3;
    }
    offset_ -= range_ - ranges[ones];
    range_ = range;
    return ones;
  }

  double bits_read() const { return 32.0 * static_cast<double>(words_read_) - std::log2(static_cast<double>(range_)); }

 private:
  // A 0 takes the low part of the range, so the zeros that follow the data decode as zeros.
  bool narrow(uint64_t one_range) {
    const uint64_t zero_range = range_ - one_range;
    const bool bit = offset_ >= zero_range;
    offset_ -= bit ? zero_range : 0;
    range_ = bit ? one_range : zero_range;
    refill();
    return bit;
  }

  // The same, in a form that no compiler turns into a branch.
  bool narrow_blindly(uint64_t one_range) {
    const uint64_t zero_range = range_ - one_range;
    const bool bit = offset_ >= zero_range;
    const uint64_t if_one = 0 - static_cast<uint64_t>(bit);
    offset_ -= zero_range & if_one;
    range_ = zero_range ^ ((zero_range ^ one_range) & if_one);
    refill();
    return bit;
  }

  void refill() {
    if (range_ >> 32 == 0) [[unlikely]] {
      range_ <<= 32;
      offset_ = offset_ << 32 | next_word();
    }
  }

  uint64_t next_word() {
    ++words_read_;
    const uint64_t word = word_at(next_, end_);
    next_ += std::min<ptrdiff_t>(end_ - next_, 4);
    return word;
  }

  // Apart, so that the calls above stay small enough to be inlined.
  [[gnu::noinline, gnu::pure]] static uint64_t word_at(const uint8_t* bytes, const uint8_t* end) {
    uint64_t word = 0;
    for (int i = 0; i < 4; ++i) word = word << 8 | (bytes < end ? *bytes++ : 0);
    return word;
  }

  const uint8_t* next_;
  const uint8_t* end_;
  uint64_t range_ = UINT64_MAX;
  uint64_t offset_ = 0;
  uint64_t words_read_ = 0;
};

class RangeEncoder {
 public:
  void encode(bool bit, uint32_t probability) { narrow(bit, (range_ >> kProbabilityBits) * probability); }
  void encode_even(bool bit) { narrow(bit, range_ >> 1); }

  template <int kBits, size_t kStarts>
  void encode_symbol(int symbol, const std::array<uint16_t, kStarts>& starts) {
    const uint64_t unit = range_ >> kBits;
    keep(unit * starts[symbol], unit * (starts[symbol + 1] - starts[symbol]));
  }

  // The shortest string that, followed by zeros, lies in the range.
  Bytes finish() {
    for (int shift = 64; shift >= 0; shift -= 8) {
      const uint64_t gap = (0 - low_) & (shift == 64 ? UINT64_MAX : (uint64_t{1} << shift) - 1);
      if (gap < range_) {
        raise_low(gap);
        break;
      }
    }
    put_word();
    put_word();
    while (!bytes_.empty() && bytes_.back() == 0) bytes_.pop_back();
    return std::move(bytes_);
  }

 private:
  void narrow(bool bit, uint64_t one_range) {
    const uint64_t zero_range = range_ - one_range;
    keep(bit ? zero_range : 0, bit ? one_range : zero_range);
  }

  void keep(uint64_t start, uint64_t size) {
    raise_low(start);
    range_ = size;
    if (range_ >> 32 == 0) [[unlikely]] {
      put_word();
      range_ <<= 32;
    }
  }

  void raise_low(uint64_t amount) {
    low_ += amount;
    if (low_ < amount) {
      auto byte = bytes_.rbegin();
      while (++*byte == 0) ++byte;
    }
  }

  void put_word() {
    for (int i = 0; i < 4; ++i, low_ <<= 8) bytes_.push_back(static_cast<uint8_t>(low_ >> 56));
  }

  Bytes bytes_;
  uint64_t low_ = 0;
  uint64_t range_ = UINT64_MAX;
};

}  // namespace gfc

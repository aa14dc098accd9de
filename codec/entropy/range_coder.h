#pragma once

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
  bool decode_even() { return narrow(range_ >> 1); }

  double bits_read() const { return 32.0 * static_cast<double>(words_read_) - std::log2(static_cast<double>(range_)); }

 private:
  // A 0 takes the low part of the range, so the zeros that follow the data decode as zeros.
  bool narrow(uint64_t one_range) {
    const uint64_t zero_range = range_ - one_range;
    const bool bit = offset_ >= zero_range;
    offset_ -= bit ? zero_range : 0;
    range_ = bit ? one_range : zero_range;
    if (range_ >> 32 == 0) [[unlikely]] {
      range_ <<= 32;
      offset_ = offset_ << 32 | next_word();
    }
    return bit;
  }

  uint64_t next_word() {
    ++words_read_;
    uint64_t word = 0;
    for (int i = 0; i < 4; ++i) word = word << 8 | (next_ < end_ ? *next_++ : 0);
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
    raise_low(bit ? zero_range : 0);
    range_ = bit ? one_range : zero_range;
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

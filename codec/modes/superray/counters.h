// Coders for the templates of entropy/bins.h, whose contexts are counters. A context of these modes sees many bins, and
// a counter both learns them from nothing and settles closer than a weight with one fixed rate.
#pragma once

#include "entropy/bins.h"
#include "modes/superray/tables.h"

namespace gfc::superray {

// The probability of a 1, less a half, in the top 22 bits, and the count of bins in the rest. It starts as 0.
using Counter = Weight;

inline int probability_of(Counter counter) { return std::max(static_cast<int>((counter ^ 0x80000000) >> 16), 1); }

inline void count(bool bin, Counter& counter) {
  const uint32_t seen = counter & kMaxCount;
  const uint32_t probability = (counter ^ 0x80000000) >> 10;
  const int shift = floor_log2(seen + 2);
  const uint32_t moved = bin ? probability + ((0x3fffff - probability) >> shift) : probability - (probability >> shift);
  counter = (moved << 10 ^ 0x80000000) | std::min<uint32_t>(seen + 1, kMaxCount);
}

class CountingReader {
 public:
  static constexpr bool kReads = true;
  static constexpr bool kLearns = true;

  explicit CountingReader(ByteSpan bytes) : range_(bytes) {}

  bool bin(bool /*value*/, Counter& counter) {
    const bool value = range_.decode(probability_of(counter));
    count(value, counter);
    return value;
  }

  bool even_bin(bool /*value*/) { return range_.decode_even(); }

 private:
  RangeDecoder range_;
};

class CountingWriter {
 public:
  static constexpr bool kReads = false;
  static constexpr bool kLearns = true;

  bool bin(bool value, Counter& counter) {
    range_.encode(value, probability_of(counter));
    count(value, counter);
    return value;
  }

  bool even_bin(bool value) {
    range_.encode_even(value);
    return value;
  }

  Bytes finish() { return range_.finish(); }

 private:
  RangeEncoder range_;
};

}  // namespace gfc::superray

// Syntax is written once, as function templates over a coder. A coder's bin(value, weights...) returns
// the bin: a reader ignores `value`, and the others return it. The probability of a 1 is the logistic
// function of the sum of the weights, and each weight then moves down the gradient of the bin's cost.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdlib>
#include <cstring>

#include "base/integer.h"
#include "base/tables.h"
#include "entropy/model.h"
#include "entropy/range_coder.h"

namespace gfc {

inline int squash_index(Weight sum) {
  const int index = (static_cast<int32_t>(sum) >> kLogitShift) + kLogitLimit;
  // A branch, since a clamp would lengthen the wait for every bin.
  if (static_cast<unsigned>(index) >= 2 * kLogitLimit) [[unlikely]] {
    return index < 0 ? 0 : 2 * kLogitLimit - 1;
  }
  return index;
}

// The more weights share a bin, the less each one moves.
template <class... Weights>
void adapt(bool bin, int probability, Weights&... weights) {
  constexpr int kShift = kAdaptationShifts[sizeof...(Weights) - 1];
  const auto change = static_cast<Weight>(round_shift((bin ? 1 << kProbabilityBits : 0) - probability, kShift));
  ((weights += change), ...);
}

// The weights of four bins of a unary number, which every processor adds at once.
using WeightRow = Weight __attribute__((vector_size(4 * sizeof(Weight))));

inline WeightRow load_row(const Weight* weights) {
  WeightRow row;
  std::memcpy(&row, weights, sizeof(row));
  return row;
}

inline void store_row(WeightRow row, Weight* weights) { std::memcpy(weights, &row, sizeof(row)); }

class BinReader {
 public:
  static constexpr bool kReads = true;
  static constexpr bool kLearns = true;

  explicit BinReader(ByteSpan bytes) : range_(bytes) {}

  template <class... Weights>
  bool bin(bool /*value*/, Weights&... weights) {
    const int probability = kSquash[squash_index((weights + ...))];
    const bool value = range_.decode(probability);
    adapt(value, probability, weights...);
    return value;
  }

  // These two leave it to the caller to learn from them.
  bool weighed_bin(bool /*value*/, int probability) { return range_.decode_blindly(probability); }
  template <int kBits, size_t kStarts>
  int symbol(int /*value*/, const std::array<uint16_t, kStarts>& starts) {
    return range_.decode_symbol<kBits>(starts);
  }

  // A unary number up to 4, whose bin i takes entry i of each row. It gives what so many calls of bin() would.
  template <size_t kRows>
  [[gnu::always_inline]] int four_bins(const std::array<Weight*, kRows>& rows) {
    using Changes = int32_t __attribute__((vector_size(sizeof(WeightRow))));
    constexpr int kShift = kAdaptationShifts[kRows - 1];
    constexpr int kZero = 1 << kShift >> 1;
    constexpr int kOne = kZero + (1 << kProbabilityBits);
    static constexpr Changes kGoals[4] = {
        {kOne, kZero}, {kOne, kOne, kZero}, {kOne, kOne, kOne, kZero}, {kOne, kOne, kOne, kOne}};
    WeightRow sums{};
    for (const Weight* row : rows) sums += load_row(row);
    const int first = kSquash[squash_index(sums[0])];
    Changes changes{(kZero - first) >> kShift};
    int ones = 0;
    if (range_.decode(first)) {
      const int later[3] = {kSquash[squash_index(sums[1])], kSquash[squash_index(sums[2])],
                            kSquash[squash_index(sums[3])]};
      const Changes goals = kGoals[ones = range_.decode_ones(later[0], later[1], later[2])];
      changes = ((goals - Changes{first, later[0], later[1], later[2]}) >> kShift) & (goals != 0);
      ++ones;
    }
    for (Weight* row : rows) store_row(load_row(row) + std::bit_cast<WeightRow>(changes), row);
    return ones;
  }

  bool even_bin(bool /*value*/) { return range_.decode_even(); }
  double bytes_read() const { return range_.bits_read() / 8; }

 private:
  RangeDecoder range_;
};

template <class Coder>
int code_bits(Coder& coder, int value, int count) {
  int result = 0;
  while (count-- > 0) result = result << 1 | (coder.even_bin(((value >> count) & 1) != 0) ? 1 : 0);
  return result;
}

// From 0 to `limit`. bin_at(value, index) codes the bin that says "more than index".
template <class BinAt>
int code_unary(int value, int limit, BinAt bin_at) {
  int result = 0;
  while (result < limit && bin_at(value > result, result)) ++result;
  return result;
}

// Buckets 0 to 3 hold one value each; then there are two for each doubling: 4-5, 6-7, 8-11, 12-15 and so on.
constexpr int bucket_of(int value) {
  if (value < 4) return value;
  const int octave = floor_log2(value);
  return 2 * octave + ((value >> (octave - 1)) & 1);
}
constexpr int bucket_start(int bucket) { return bucket < 4 ? bucket : (2 + (bucket & 1)) << (bucket / 2 - 1); }
constexpr int capped_bucket(int value, int last) { return std::min(bucket_of(value), last); }

// From 0 to `limit`: the bucket in unary, then the place in it in as few even bins as reach the limit.
template <class Coder, class BinAt>
int code_number(Coder& coder, const char* element, int value, int limit, BinAt bin_at) {
  const int bucket = code_unary(bucket_of(value), bucket_of(limit), bin_at);
  const int start = bucket_start(bucket);
  const int last = std::min(bucket_start(bucket + 1) - 1, limit);
  const int result = start + code_bits(coder, value - start, bit_length(last - start));
  return Coder::kReads ? in_range(element, result, 0, limit) : result;
}

// With one weight for each bucket; the last serves the rest.
template <class Coder, size_t kCount>
int code_number(Coder& coder, const char* element, int value, int limit, Weight (&weights)[kCount]) {
  return code_number(coder, element, value, limit,
                     [&](bool more, size_t i) { return coder.bin(more, weights[std::min(i, kCount - 1)]); });
}

template <class Coder, size_t kCount>
int code_signed(Coder& coder, const char* element, int value, int limit, Weight (&weights)[kCount]) {
  const int magnitude = code_number(coder, element, std::abs(value), limit, weights);
  return magnitude != 0 && coder.even_bin(value < 0) ? -magnitude : magnitude;
}

}  // namespace gfc

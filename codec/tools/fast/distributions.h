// The probabilities that the tiles of a band share, and the decoder of their numbers.
#pragma once

#include "tools/fast/bits.h"
#include "tools/fast/kernels.h"

namespace gfc::fast {

constexpr int kTotalFrequency = 1 << kProbabilityBits;
constexpr uint32_t kLowestState = 1 << 16;

// Four to the octave.
constexpr int frequency_of_code(int code) { return code < 8 ? code : (4 + code % 4) << (code / 4 - 1); }

// A large number is a token for its highest three bits, and then the others as they are.
constexpr int kDirectTokens = 1 << kDirectBits;
constexpr int token_of(int number) {
  if (number < kDirectTokens) return number;
  const int octave = floor_log2(number);
  return kDirectTokens + 4 * (octave - kDirectBits) + (number >> (octave - 2) & 3);
}
constexpr int extra_bits_of(int token) {
  return token < kDirectTokens ? 0 : (token - kDirectTokens) / 4 + kDirectBits - 2;
}

struct Span {
  uint32_t start;
  uint32_t frequency;
};
using Spans = std::array<Span, kTokens>;

struct Distribution {
  Spans spans() const;

  int tokens = 1;
  int main_token = 0;  // It takes what the others leave.
  std::array<int, kTokens> codes{};
};

struct BandModel {
  std::vector<Distribution> distributions;
  std::vector<uint8_t> map;  // For the contexts of each channel in turn, their distribution.
};

// The map must have its size.
template <class Bits>
void model_fields(Bits& bits, BandModel& model) {
  auto last = static_cast<int>(model.distributions.size()) - 1;
  bits.fixed("last_distribution", last, kMaxTables - 1);
  model.distributions.resize(last + 1);
  for (Distribution& distribution : model.distributions) {
    bits.near("token_count", distribution.tokens, 1, 1, kTokens, 5);
    bits.fixed("main_token", distribution.main_token, distribution.tokens - 1);
    int expected = 0;
    for (int token = 0; token < distribution.tokens; ++token) {
      if (token == distribution.main_token) continue;
      bits.near("frequency_code", distribution.codes[token], expected, 0, kMaxFrequencyCode, 1);
      expected = distribution.codes[token];
    }
  }
  for (auto next = model.map.begin(); next != model.map.end();) {
    int distribution = *next;
    int more = 0;
    if constexpr (!Bits::kReads)
      more = static_cast<int>(std::find_if(next, model.map.end(), [&](int d) { return d != distribution; }) - next) - 1;
    bits.fixed("distribution", distribution, last);
    bits.number("run", more, static_cast<int>(model.map.end() - next) - 1);
    next = std::fill_n(next, more + 1, distribution);
  }
}

class DecodingTables {
 public:
  struct Table {
    std::array<uint8_t, kTotalFrequency> tokens;
    Spans spans;
  };

  explicit DecodingTables(const BandModel& model);

  // One for each context, from this one on.
  const Table* const* from(int context) const { return &map_[context]; }

 private:
  std::unique_ptr<Table[]> tables_;
  std::vector<const Table*> map_;
};

// Interleaved rANS. All contexts of a diagonal are known beforehand, so the processor overlaps the states' steps.
class NumberReader {
 public:
  void open(ByteSpan bytes);
  // Sets the forecast's numbers.
  void read(const DecodingTables::Table* const* tables, int count, Forecast& forecast);

 private:
  Bytes bytes_;      // Followed by the zeros that one diagonal may read beyond the end.
  size_t size_ = 0;  // These two count words of 16 bits.
  size_t next_ = 0;
  std::array<uint32_t, kStates> states_{};
};

}  // namespace gfc::fast

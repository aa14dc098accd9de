#pragma once

#include <array>
#include <cstdlib>

#include "tools/exact/bit_coder.h"
#include "tools/exact/canvas.h"
#include "tools/exact/fixed_point.h"
#include "tools/exact/plane_tools.h"

namespace gfc::exact {

// Takes the place of the scale model and the symbol coder where time counts for more than size: a Golomb code of the
// error, sized by the errors nearby, whose unary part has adaptive probabilities.
class QuickCoder {
 public:
  QuickCoder(const Canvas& canvas, const PlaneTools& tools, int max_symbol)
      : errors_(canvas.distances<4>(Canvas::kErrors, kCausal)),
        fifth_error_(canvas.guides() > 0 ? canvas.distance(Canvas::guide_errors(canvas.guides() - 1))
                                         : canvas.distance(Canvas::kErrors, kCausal[5])),
        tools_(tools),
        max_symbol_(max_symbol) {
    for (auto& row : probabilities_) row.fill(1 << (kProbabilityBits - 1));
  }

  int scale(const int32_t* here) const {
    const auto at = [&](int distance) { return std::abs(here[distance]); };
    return 1 + (2 * (at(errors_[0]) + at(errors_[1]) + at(fifth_error_)) + at(errors_[2]) + at(errors_[3])) / 8;
  }

  // Returns the symbol that the decoder gets.
  int code(BitCoder& coder, int symbol, int prediction, int scale) {
    const int step = 2 * tools_.tolerance + 1;
    const int origin = round_shift(prediction, kFractionBits);
    const int lean = prediction < origin * kOne ? -1 : 1;
    const auto index = lean * static_cast<int>(step == 1 ? symbol - origin : round_div(symbol - origin, step));
    const int rank = code_rank(coder, index > 0 ? 2 * index - 1 : -2 * index, step == 1 ? scale : scale / step);
    const int64_t decoded = origin + int64_t{lean} * step * (rank % 2 == 1 ? (rank + 1) / 2 : -rank / 2);
    return static_cast<int>(std::clamp<int64_t>(decoded, tools_.min_symbol(), max_symbol_));
  }

 private:
  static constexpr int kClasses = 2 * (16 + kFractionBits) + 1;

  int code_rank(BitCoder& coder, int rank, int scale) {
    auto& row = probabilities_[2 * log2_fixed(scale + 1) / kOctave];
    int bits = bit_length(scale / (2 * kOne));
    int start = 0;
    for (int i = 0; start + (1 << bits) <= 2 * max_symbol_; ++i) {
      int& probability = row[std::min(i, kQuickBuckets)];
      const bool beyond = coder.code(rank >= start + (1 << bits), probability);
      probability += ((beyond ? 65536 - kQuickFloor : kQuickFloor) - probability) >> kQuickRateShift;
      if (!beyond) break;
      start += 1 << bits;
      bits += i >= kQuickBuckets;
    }
    while (bits-- > 0) start += coder.code_even(rank >= start + (1 << bits)) << bits;
    return start;
  }

  std::array<int, 4> errors_;
  int fifth_error_;
  PlaneTools tools_;
  int max_symbol_;
  std::array<std::array<int, kQuickBuckets + 1>, kClasses> probabilities_;
};

}  // namespace gfc::exact

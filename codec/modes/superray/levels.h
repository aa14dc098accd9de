// The levels' parity drives a state machine, which gives each coefficient one of two interleaved quantisers.
#pragma once

#include "modes/superray/counters.h"
#include "modes/superray/scale_model.h"

namespace gfc::superray {

// The size of a level in whole steps. An even state has the even multiples, and an odd one 0 and the odd multiples.
constexpr int steps_of(int magnitude, int quantiser) { return std::max(2 * magnitude - quantiser, 0); }

class LevelCounters {
 public:
  // Scales that share their counters.
  static constexpr int kBandShift = 5;
  static constexpr int kBands = kScales >> kBandShift;

  // The bits of a magnitude that are sent as they are: the rest is below 4 on average.
  static constexpr int raw_bits(int band) { return std::max((band << kBandShift >> 8) - 10, 0); }

  const Counter* of(int band, int quantiser) const { return counters_[band][quantiser]; }

  // Codes a multiple of the step, which the state's quantiser must have, and moves the state on.
  template <class Coder>
  int code(Coder& coder, int multiple, int scale, int& state) {
    const int quantiser = state & 1;
    const int level = (std::abs(multiple) + 1) >> 1;
    const int band = scale >> kBandShift;
    const int raw = raw_bits(band);
    Counter* counters = counters_[band][quantiser];
    const int wanted = level >> raw;
    int top = code_unary(wanted, kUnaryLevels, [&](bool more, int i) { return coder.bin(more, counters[i]); });
    if (top == kUnaryLevels) top += code_number(coder, "ray_level", wanted - top, kMaxLevel >> raw, escapes_);
    const int magnitude = top << raw | code_bits(coder, level, raw);
    state = kNextState[state][magnitude & 1];
    if (magnitude == 0) return 0;
    return steps_of(magnitude, quantiser) * (1 - 2 * static_cast<int>(coder.even_bin(multiple < 0)));
  }

 private:
  Counter counters_[kBands][2][kUnaryLevels] = {};
  Counter escapes_[24] = {};
};

}  // namespace gfc::superray

#pragma once

#include <span>

#include "modes/superray/levels.h"

namespace gfc::superray {

// Chooses the multiples of the step with the least squared error and rate, for coefficients that start in state 0.
class Trellis {
 public:
  // The squared error, in steps, that one bit is worth.
  static constexpr float kLambda = 0.4F;

  // Takes its rates from the counters now and then. `levels` were coded since the last call.
  void follow(const LevelCounters& counters, int levels);

  // The values are in steps, and the scales are those that the model is expected to foretell.
  void quantise(std::span<const float> values, const int* scales, int* multiples);

 private:
  using Floats = float __attribute__((vector_size(16)));
  using Choices = int32_t __attribute__((vector_size(16)));

  // Larger values share the last four entries, which have the same parities.
  static constexpr int kWholes = 16;

  // For each whole part of a value, and then for each quantiser and parity: what the level costs, as squared steps.
  Floats costs_[LevelCounters::kBands][kWholes] = {};
  int64_t seen_ = 0;
  int64_t next_reading_ = 0;
  std::vector<std::array<int32_t, 4>> choices_;
};

}  // namespace gfc::superray

#pragma once

#include <array>
#include <cstdint>

#include "base/integer.h"
#include "kernels/table.h"
#include "modes/superray/tables.h"

namespace gfc::superray {

// 256 * log2(value), linear between powers of two, for a value from 1 to below 2^24.
constexpr int coarse_log(int value) {
  const int octaves = floor_log2(value);
  return 256 * (octaves - 1) + static_cast<int>(static_cast<uint32_t>(value) << (31 - octaves) >> 23);
}

// Its inverse, for a logarithm from 0 to below 22 octaves.
constexpr int coarse_exp(int logarithm) { return (256 + logarithm % 256) << (logarithm / 256) >> 8; }

constexpr int kTerms = kClues + kHints;
using Weights = std::array<int32_t, kTerms>;

// The rows of sizes from which one row's are foretold. Each can be read for kRun entries from any of its columns.
struct ClueRows {
  const int32_t* above[kNeighbours];
  const int32_t* above_forecasts[2];
  const int32_t* earlier_around[4];
  const int32_t* history;  // In sixteenths of a size, as is the next.
  const int32_t* usual;
  const int32_t* others[6];
};

// Coefficients of one row whose scales are foretold together. Lanes from `count` on hold values that do not matter.
struct Run {
  using Lanes = std::array<int32_t, kRun>;

  int first;
  int count;
  int tier;  // Its mean size in the rows above, and the last clue.
  int bias;
  std::array<int, kHints> hints;

  alignas(64) Lanes terms[kTerms];
  Lanes scales;
  Lanes forecasts;  // In 1/256 of a step.
  Lanes sizes;
};

// The inner loops of the scale model, alike to the bit at every level. The weights that count are the sums of two sets.
#define GFC_SCALE_KERNELS(KERNEL)                                                                     \
  /* Sets the run's terms, scales and forecasts. */                                                   \
  KERNEL(foretell, void(const ClueRows& rows, const Weights& first, const Weights& second, Run& run)) \
  /* Moves both sets towards the run's sizes, and returns the sum of the errors. */                   \
  KERNEL(learn, int(const Run& run, int shift, Weights& first, Weights& second))
GFC_DECLARE_KERNELS(Kernels, scale_kernels, GFC_SCALE_KERNELS)

}  // namespace gfc::superray

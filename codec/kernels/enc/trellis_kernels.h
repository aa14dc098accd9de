// The hot loops of the search for a block's levels. Floating-point results may differ between levels in their last
// bits.
#pragma once

#include "kernels/kernels.h"

namespace gfc {

// Some coefficients that follow each other in coding order, and the ways to quantise each. Its four ways, or branches,
// are by 2 * quantiser + parity.
struct alignas(64) LevelRun {
  static constexpr int kLength = 64;
  static constexpr int kGroup = 16;

  float sizes[kLength];           // In steps.
  int32_t logits[2][kLength][4];  // Of the first four unary bins, for each quantiser.
  int32_t later_logits[kLength];  // One stands for all further bins.
  int32_t close_sums[kLength];    // They set the length of an escape.
  float costs[4][kLength];        // In bits, with the error beside that of a zero.
};

constexpr float kBitsPerLogit = 1.442695F / 65536;
// To about 1%, log2(1 + 2^-t) is 1 / (kBase + (1 - kBase) * (1 + kSlope * t + kBend * t^2)^8).
struct Softplus {
  static constexpr float kBase = 0.307F;
  static constexpr float kSlope = 0.0866F;
  static constexpr float kBend = 0.0042F;
};

#define GFC_TRELLIS_KERNELS(KERNEL)                                                                                  \
  /* Fills in the costs of `count` coefficients, a multiple of kGroup, and the magnitudes that their branches stand  \
   * for. */                                                                                                         \
  KERNEL(price_levels, void(LevelRun & run, int count, float error_weight, Window<int32_t> magnitudes))              \
  /* Moves the costs of the states on by `count` levels, from `first` on. Bit s of odd[i] says that the cheapest way \
   */                                                                                                                \
  /* into state s had an odd level; an even one wins a tie. */                                                       \
  KERNEL(advance_states, void(float* costs, const LevelRun& run, int first, int count, uint8_t* odd))                \
  KERNEL(advance_wide_states, void(float* costs, const LevelRun& run, int first, int count, uint64_t* odd))          \
  /* sums[x + y] += max(square * slope - base, 0), for rows that follow each other. */                               \
  KERNEL(add_diagonal_gains, void(const float* values, Size size, float slope, float base, float* sums))
GFC_DECLARE_KERNELS(TrellisKernels, trellis_kernels, GFC_TRELLIS_KERNELS)

}  // namespace gfc

#pragma once

#include "kernels/kernels.h"

namespace gfc::views {

// A number for each label. Its bytes lie apart, as SIMD looks them up.
class LabelTable {
 public:
  static constexpr int kLabels = 16;

  int16_t operator[](int label) const { return static_cast<int16_t>(high[label] << 8 | low[label]); }
  void set(int label, int value) {
    low[label] = static_cast<uint8_t>(value);
    high[label] = static_cast<uint8_t>(value >> 8);
  }

  uint8_t low[kLabels] = {};
  uint8_t high[kLabels] = {};
};

struct LabelledTap {
  int dx;
  int dy;
  LabelTable weights;
};

// The weights of the differences at -1, 1 and 2: a cubic that keeps straight lines.
constexpr std::array<int, 3> short_warp_taps(int phase) {
  const int before = phase * (32 - phase) * (40 - phase) >> 1;
  const int after = phase * (32 - phase) * (8 + phase) >> 1;
  return {-before, std::min(1024 * phase - before + 2 * after, 32767), -after};
}

// How far a warp may read before and after a block, on both axes. What lies beyond its taps does not matter.
constexpr int kWarpReadsBefore = 3;
constexpr int kWarpReadsAfter = 9;
// The weights of overlapping cells add up to two to this power.
constexpr int kOverlapBits = 6;

// The hot loops of prediction from other views. Every level gives the same result to the bit. Widths are even and may
// be a plane's, unless a kernel says otherwise.
#define GFC_VIEW_KERNELS(KERNEL)                                                                                   \
  /* Moves `in` by the phases, in 1/32 of a sample. Both sides are multiples of 4, and at most a superblock's. */  \
  KERNEL(warp, void(ConstSamples in, int phase_x, int phase_y, Samples out, Size size))                            \
  /* The same with four taps in place of eight. */                                                                 \
  KERNEL(warp_short, void(ConstSamples in, int phase_x, int phase_y, Samples out, Size size))                      \
  /* sums += across[x] * down[y] * in, for a width that is a multiple of 8. */                                     \
  KERNEL(add_windowed, void(ConstSamples in, const int32_t* across, const int32_t* down, Matrix sums, Size size))  \
  /* out = round_shift(sums, kOverlapBits) */                                                                      \
  KERNEL(round_windowed, void(ConstMatrix sums, Samples out, Size size))                                           \
  /* sums += the sum over the taps of scale15(sample, weights[labels[x]]). It wraps around. */                     \
  KERNEL(add_taps,                                                                                                 \
         void(ConstSamples in, std::span<const LabelledTap> taps, const int16_t* labels, Samples sums, Size size)) \
  /* sums = clip(2 * (sums + biases[labels[x]])), where the addition wraps around. */                              \
  KERNEL(finish_taps, void(const LabelTable& biases, const int16_t* labels, Samples sums, Size size))
GFC_DECLARE_KERNELS(Kernels, view_kernels, GFC_VIEW_KERNELS)

}  // namespace gfc::views

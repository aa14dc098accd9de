#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "base/sample.h"
#include "kernels/table.h"

namespace gfc {

using Matrix = Window<int32_t>;
using ConstMatrix = Window<const int32_t>;

struct Size {
  int width;
  int height;
};

struct WeightedTap {
  const Sample* samples;
  int16_t weight;
};

// One tap of the loop filter. With a reach, its feature is graph_feature's for the guide `centre`, along the edges to
// `a` and `b`. Otherwise it is linear_feature's. All three have the stride of the plane.
struct FeatureTap {
  const Sample* a;
  const Sample* b;
  const Sample* centre;
  int reach;
  std::array<int8_t, 16> coefficients;  // By class.
};

// What deblocking takes from a step.
struct DeblockLimits {
  static constexpr int kReach = 7;

  explicit DeblockLimits(int step) {
    for (int test = 0; test < 4; ++test) flatness[test] = step * kDeblockFlatness[test] >> 8;
    // Quantisation leaves smaller jumps between larger blocks.
    for (int length = 1; length < 16; ++length)
      corrections[length] = static_cast<int16_t>(std::min(step * kDeblockLimit / (256 * length), INT16_MAX));
  }

  int flatness[4];
  int16_t corrections[16] = {};  // By the count of samples that share one.
};

// The hot loops of reconstruction. Every level gives the same result to the bit. Widths are even and may
// be a plane's, unless a kernel says otherwise. Sums that are not clipped wrap around.
#define GFC_RECONSTRUCTION_KERNELS(KERNEL)                                                                            \
  /* product = round_shift(a * b, shift), where a has `depth` columns. Both sides of `size` are multiples of 4. */    \
  KERNEL(multiply, void(ConstMatrix a, ConstMatrix b, Matrix product, Size size, int depth, int shift))               \
  /* Faster than memcpy on short rows. */                                                                             \
  KERNEL(copy, void(ConstSamples in, Samples out, Size size))                                                         \
  /* out = clip(prediction + residual) */                                                                             \
  KERNEL(add_residual, void(ConstSamples prediction, ConstMatrix residual, Samples out, Size size))                   \
  /* Row y is `edge` moved left by (y + 1) * slope / 32, through the taps for the phase. */                           \
  KERNEL(project_edge, void(const Sample* edge, int slope, const int(*taps)[3], Samples out, Size size))              \
  /* The mean of a vertical and a horizontal ramp, towards left[height] and top[width]. */                            \
  KERNEL(predict_planar, void(const Sample* top, const Sample* left, Samples out, Size size))                         \
  /* Draws each sample towards its left and top edge samples, by fade[x] and fade[y]. */                              \
  KERNEL(blend_edges, void(const Sample* top, const Sample* left, const int16_t* fade, Samples out, Size size))       \
  /* `size` is that of `in`; both sides are multiples of 4. */                                                        \
  KERNEL(transpose, void(ConstSamples in, Samples out, Size size))                                                    \
  /* out = clip(out + (guide - base) * gain / 2^12) */                                                                \
  KERNEL(add_guide, void(ConstSamples guide, ConstSamples base, int gain, Samples out, Size size))                    \
  /* out = clip(2 * (bias + sum of scale15(tap, weight))), the taps read from `offset` on with one stride. The */     \
  /* height is even. */                                                                                               \
  KERNEL(weighted_sum, void(std::span<const WeightedTap> taps, ptrdiff_t offset, ptrdiff_t stride, int bias,          \
                            Samples out, Size size))                                                                  \
  /* out = (a - centre) + (b - centre) */                                                                             \
  KERNEL(linear_feature, void(ConstSamples a, ConstSamples b, ConstSamples centre, Samples out, Size size))           \
  /* The flow into each sample along its two edges at +-offset, which weaken to nothing as the guide's difference */  \
  /* along them nears `reach`. `in` and `guide` have one stride. */                                                   \
  KERNEL(graph_feature,                                                                                               \
         void(ConstSamples in, ConstSamples guide, ptrdiff_t offset, int reach, Samples out, Size size))              \
  /* For kCell rows: out = in + the sum over the taps of scale15(feature, 256 * coefficients[classes[x]]). */         \
  KERNEL(add_features,                                                                                                \
         void(ConstSamples in, std::span<const FeatureTap> taps, const int16_t* classes, Samples out, int width))     \
  /* Deblocks the edge above row 0, along whole cells. sides[x] is the same across a cell: 0 for no edge, or else the \
   */                                                                                                                 \
  /* logarithm of the height of the block above, plus 16 times that of the block below. */                            \
  KERNEL(deblock_edge, void(Samples samples, const int16_t* sides, const DeblockLimits& limits, int width))           \
  /* For each column, the absolute second differences / 8, summed over `size.height` (at most 8) rows: one row of */  \
  /* `sums` for each of across, down, falling and rising. */                                                          \
  KERNEL(curvatures, void(ConstSamples in, Samples sums, Size size))                                                  \
  /* out = clip(luma + (first * weights[0] + second * weights[1]) / 2^kColourBits), for any width. */                 \
  KERNEL(mix_chroma, void(const Sample* luma, const Sample* first, const Sample* second, const int* weights,          \
                          Sample* out, int width))                                                                    \
  /* out = ((in + kSampleLimit) * scale + 2^15) >> 16, for any width. */                                              \
  KERNEL(scale_out, void(const Sample* in, uint32_t scale, uint16_t* out, int width))
GFC_DECLARE_KERNELS(Kernels, kernels, GFC_RECONSTRUCTION_KERNELS)

}  // namespace gfc

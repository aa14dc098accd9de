#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/sample.h"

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

// The hot loops of reconstruction. Every set gives the same result to the bit. Widths are even and may
// be a plane's, unless a kernel says otherwise. Sums that are not clipped wrap around.
struct Kernels {
  // product = round_shift(a * b, shift), where a has `depth` columns. Both sides of `size` are multiples of 4.
  void (*multiply)(ConstMatrix a, ConstMatrix b, Matrix product, Size size, int depth, int shift);
  // Faster than memcpy on short rows.
  void (*copy)(ConstSamples in, Samples out, Size size);
  // out = clip(prediction + residual)
  void (*add_residual)(ConstSamples prediction, ConstMatrix residual, Samples out, Size size);
  // Row y is `edge` moved left by (y + 1) * slope / 32, through the taps for the phase.
  void (*project_edge)(const Sample* edge, int slope, const int (*taps)[3], Samples out, Size size);
  // The mean of a vertical and a horizontal ramp, towards left[height] and top[width].
  void (*predict_planar)(const Sample* top, const Sample* left, Samples out, Size size);
  // Draws each sample towards its left and top edge samples, by fade[x] and fade[y].
  void (*blend_edges)(const Sample* top, const Sample* left, const int16_t* fade, Samples out, Size size);
  // `size` is that of `in`; both sides are multiples of 4.
  void (*transpose)(ConstSamples in, Samples out, Size size);
  // out = clip(out + (guide - base) * gain / 2^12)
  void (*add_guide)(ConstSamples guide, ConstSamples base, int gain, Samples out, Size size);
  // Moves `in` by phase / 32 of `step`, which is 1 or its stride.
  void (*interpolate)(ConstSamples in, ptrdiff_t step, int phase, Samples out, Size size);
  // out = clip(2 * (bias + sum of scale15(tap, weight))), the taps read from `offset` on with one stride. The
  // height is even.
  void (*weighted_sum)(std::span<const WeightedTap> taps, ptrdiff_t offset, ptrdiff_t stride, int bias, Samples out,
                       Size size);
  // out = (a - centre) + (b - centre)
  void (*linear_feature)(ConstSamples a, ConstSamples b, ConstSamples centre, Samples out, Size size);
  // The flow into each sample along its two edges at +-offset, which weaken to nothing as the guide's
  // difference along them nears `reach`. `in` and `guide` have one stride.
  void (*graph_feature)(ConstSamples in, ConstSamples guide, ptrdiff_t offset, int reach, Samples out, Size size);
  // sum += scale15(feature, 256 * coefficients[classes[x]]), with 16 coefficients.
  void (*add_feature)(ConstSamples feature, const int16_t* classes, const int8_t* coefficients, Samples sum, Size size);
  // For each column, the absolute second differences / 8, summed over `size.height` (at most 8) rows: one row
  // of `sums` for each of across, down, falling and rising.
  void (*curvatures)(ConstSamples in, Samples sums, Size size);
  // out = clip(luma + (first * weights[0] + second * weights[1]) / 2^kColourBits), for any width.
  void (*mix_chroma)(const Sample* luma, const Sample* first, const Sample* second, const int* weights, Sample* out,
                     int width);
  // out = ((in + kSampleLimit) * scale + 2^15) >> 16, for any width.
  void (*scale_out)(const Sample* in, uint32_t scale, uint16_t* out, int width);
};

// The best set that this processor runs.
const Kernels& kernels();

const Kernels& plain_kernels();

// Every SIMD set that this processor runs, the best first.
std::vector<const Kernels*> simd_kernels();

}  // namespace gfc

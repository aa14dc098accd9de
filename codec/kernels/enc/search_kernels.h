#pragma once

#include <array>

#include "kernels/kernels.h"

namespace gfc {

// min(square * slope, base + octave * log2(1 + square * scale))
struct CostCurve {
  float slope;
  float base;
  float octave;
  float scale;
};

// A feature or target: the difference of two planes.
struct Difference {
  ConstSamples plus;
  ConstSamples minus;
};

// Rows of three channels.
template <class T>
using Triples = std::array<T*, 3>;

struct CurveSums {
  float cost;
  float energy;  // The sum of the squares.
  float peak;    // The largest square.
};

// The hot loops that only the encoder needs. Widths are multiples of 4. Floating-point sums may differ
// between levels in their last bits.
#define GFC_SEARCH_KERNELS(KERNEL)                                                                                   \
  /* product = a * b, where a has `depth` columns, a power of two from 4 to 64. The rows of a and of the product */  \
  /* follow each other. The height is a multiple of 4. */                                                            \
  KERNEL(multiply, void(const float* a, Window<const float> b, float* product, Size size, int depth))                \
  /* The sum of the curve over the values' squares, with its logarithm linear between powers of two. `count` is a */ \
  /* multiple of 16. */                                                                                              \
  KERNEL(curve_sum, CurveSums(const float* values, int count, const CostCurve& curve))                               \
  KERNEL(squared_error, float(ConstSamples a, ConstSamples b, Size size))                                            \
  /* The sum of (a - b) * (c - d). */                                                                                \
  KERNEL(error_product, float(ConstSamples a, ConstSamples b, ConstSamples c, ConstSamples d, Size size))            \
  /* out = a - b, as size.height rows that follow each other. */                                                     \
  KERNEL(gather_differences, void(ConstSamples a, ConstSamples b, float* out, Size size))                            \
  /* Row i of `out` receives term i times `scale`, over a rectangle of four rows, in an order that all terms */      \
  /* share. */                                                                                                       \
  KERNEL(gather_terms, void(std::span<const Difference> terms, const Rect& rect, float scale, Window<float> out))    \
  /* Adds the dot product of rows i and j to sums[i][j], for at least all j <= i. size.width is a multiple of 16, */ \
  /* and size.height of 4. */                                                                                        \
  KERNEL(add_gram, void(Window<const float> rows, Size size, Window<double> sums))                                   \
  /* For each cell, the squared error of (a + b) / 2 against the target, less `mean_share` of the part that is */    \
  /* the mean of a column. The height is a multiple of 4. */                                                         \
  KERNEL(cell_errors,                                                                                                \
         void(ConstSamples a, ConstSamples b, ConstSamples target, float mean_share, Window<float> out, Size size))  \
  /* out = (a + b) / 2, rounded down */                                                                              \
  KERNEL(average, void(ConstSamples a, ConstSamples b, Samples out, Size size))                                      \
  /* out = clip(round(weights[3] + the weighted sum of the channels)), for any width. */                             \
  KERNEL(mix_channels, void(Triples<const uint16_t> in, const float* weights, Sample* out, int width))               \
  /* Adds the squares of three weighted sums of a - b, for any width. */                                             \
  KERNEL(add_mixed_squares, void(Triples<const uint16_t> a, Triples<const uint16_t> b, const float(*weights)[3],     \
                                 double* squares, int width))                                                        \
  /* sums += weights[x / 4] * (a - b), over four rows. */                                                            \
  KERNEL(add_weighted_differences,                                                                                   \
         void(ConstSamples a, ConstSamples b, const float* weights, Window<float> sums, int width))                  \
  /* sums += scale * in, for any even width. */                                                                      \
  KERNEL(add_scaled, void(ConstSamples in, float scale, Window<float> sums, Size size))                              \
  /* out = clip(round(base + factors * (a - b))) */                                                                  \
  KERNEL(add_scaled_differences,                                                                                     \
         void(const Sample* base, const Sample* a, const Sample* b, const float* factors, Sample* out, int width))   \
  /* out = clip(round(in + (own_weight * (home - in) + forces) / weights)) */                                        \
  KERNEL(follow_forces, void(const Sample* in, const Sample* home, float own_weight, const float* forces,            \
                             const float* weights, Sample* out, int width))
GFC_DECLARE_KERNELS(SearchKernels, search_kernels, GFC_SEARCH_KERNELS)

}  // namespace gfc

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
// between sets in their last bits.
struct SearchKernels {
  // product = a * b, where a has `depth` columns, a power of two from 4 to 64. The rows of a and of the product follow
  // each other. The height is a multiple of 4.
  void (*multiply)(const float* a, Window<const float> b, float* product, Size size, int depth);
  // The sum of the curve over the values' squares, with its logarithm linear between powers of two. `count` is a
  // multiple of 16.
  CurveSums (*curve_sum)(const float* values, int count, const CostCurve& curve);
  // sums[x + y] += max(square * slope - base, 0), for rows that follow each other.
  void (*add_diagonal_gains)(const float* values, Size size, float slope, float base, float* sums);
  float (*squared_error)(ConstSamples a, ConstSamples b, Size size);
  // The sum of (a - b) * (c - d).
  float (*error_product)(ConstSamples a, ConstSamples b, ConstSamples c, ConstSamples d, Size size);
  // out = a - b, as size.height rows that follow each other.
  void (*gather_differences)(ConstSamples a, ConstSamples b, float* out, Size size);
  // Row i of `out` receives term i times `scale`, over a rectangle of four rows, in an order that all terms share.
  void (*gather_terms)(std::span<const Difference> terms, const Rect& rect, float scale, Window<float> out);
  // Adds the dot product of rows i and j to sums[i][j], for at least all j <= i. size.width is a multiple of 16,
  // and size.height of 4.
  void (*add_gram)(Window<const float> rows, Size size, Window<double> sums);
  // For each cell, the squared error of (a + b) / 2 against the target, less `mean_share` of the part that is the mean
  // of a column. The height is a multiple of 4.
  void (*cell_errors)(ConstSamples a, ConstSamples b, ConstSamples target, float mean_share, Window<float> out,
                      Size size);
  // out = (a + b) / 2, rounded down
  void (*average)(ConstSamples a, ConstSamples b, Samples out, Size size);
  // out = clip(round(weights[3] + the weighted sum of the channels)), for any width.
  void (*mix_channels)(Triples<const uint16_t> in, const float* weights, Sample* out, int width);
  // Adds the squares of three weighted sums of a - b, for any width.
  void (*add_mixed_squares)(Triples<const uint16_t> a, Triples<const uint16_t> b, const float (*weights)[3],
                            double* squares, int width);
  // sums += weights[x / 4] * (a - b), over four rows.
  void (*add_weighted_differences)(ConstSamples a, ConstSamples b, const float* weights, Window<float> sums, int width);
};

const SearchKernels& search_kernels();
const SearchKernels& plain_search_kernels();
std::vector<const SearchKernels*> simd_search_kernels();

}  // namespace gfc

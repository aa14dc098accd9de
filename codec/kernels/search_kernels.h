#pragma once

#include "kernels/kernels.h"

namespace gfc {

// min(square * slope, base + octave * log2(1 + square * scale))
struct CostCurve {
  float slope;
  float base;
  float octave;
  float scale;
};

// The hot loops that only the encoder needs. Widths are multiples of 4. Floating-point sums may differ
// between sets in their last bits.
struct SearchKernels {
  // product = a * b, where a has `depth` columns, a power of two from 4 to 64, and all rows follow each other. The
  // height is a multiple of 4.
  void (*multiply)(const float* a, const float* b, float* product, Size size, int depth);
  // The sum of the curve over the values' squares, with its logarithm linear between powers of two. `count` is a
  // multiple of 16. `energy` receives the sum of the squares.
  float (*curve_sum)(const float* values, int count, const CostCurve& curve, float& energy);
  float (*squared_error)(ConstSamples a, ConstSamples b, Size size);
  // The sum of (a - b) * (c - d).
  float (*error_product)(ConstSamples a, ConstSamples b, ConstSamples c, ConstSamples d, Size size);
  // out = (a - b) * scale, as size.height rows that follow each other.
  void (*gather_differences)(ConstSamples a, ConstSamples b, float scale, float* out, Size size);
  // Adds the dot product of rows i and j to sums[i][j], for at least all j <= i. size.width is a multiple of 16,
  // and size.height of 4.
  void (*add_gram)(Window<const float> rows, Size size, Window<double> sums);
  // For each column of four rows, the squared error of (a + b) / 2 against the target, less `mean_share` of the part
  // that is the column's mean.
  void (*column_errors)(ConstSamples a, ConstSamples b, ConstSamples target, float mean_share, float* out, int width);
  // out = (a + b) / 2, rounded down
  void (*average)(ConstSamples a, ConstSamples b, Samples out, Size size);
};

const SearchKernels& search_kernels();
const SearchKernels& plain_search_kernels();
std::vector<const SearchKernels*> simd_search_kernels();

}  // namespace gfc

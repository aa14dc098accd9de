#pragma once

#include "kernels/kernels.h"

namespace gfc {

// The hot loops that only the encoder needs. Widths are multiples of 4. Floating-point sums may differ
// between sets in their last bits.
struct SearchKernels {
  // out = a - b
  void (*subtract)(ConstSamples a, ConstSamples b, Matrix out, Size size);
  // The sum of log2(1 + (value * scale)^2), with the logarithm linear between powers of two. `count` is a
  // multiple of 16.
  float (*log_energy)(const int32_t* values, int count, float scale);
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

// The hot loops that only the block coder's reconstruction needs. Every level gives the same result to the bit.
#pragma once

#include "kernels/kernels.h"

namespace gfc {

struct LevelSurvey {
  uint32_t total;  // Of their magnitudes.
  Size used;       // The corner that holds all but zeros; at least 1x1.
};

#define GFC_BLOCK_KERNELS(KERNEL)                                                                                     \
  /* Levels, in steps, to coefficients. The rows of both follow each other. `size` is a block's, or fewer cells high. \
   */                                                                                                                 \
  KERNEL(dequantise, LevelSurvey(const int32_t* levels, int step, int32_t* coefficients, Size size))                  \
  /* As Kernels::multiply with a shift of kBasisBits, for two rows. `count` is a multiple of 4. */                    \
  KERNEL(transform_lines, void(const int32_t(*lines)[kSuperblock], ConstMatrix basis, int32_t(*spectra)[kSuperblock], \
                               int count, int depth))                                                                 \
  /* The sums of three rows of differences of samples, and for i <= j those of the products of rows i and j. `count`  \
   * is a */                                                                                                          \
  /* multiple of 8, up to 256. */                                                                                     \
  KERNEL(sum_products, void(ConstSamples rows, int count, int64_t* sums, int64_t(*products)[3]))
GFC_DECLARE_KERNELS(BlockKernels, block_kernels, GFC_BLOCK_KERNELS)

}  // namespace gfc

#pragma once

#include <algorithm>
#include <cstdint>

#include "kernels/table.h"
#include "tools/exact/tables.h"

namespace gfc::exact {

// Every `size` below is a multiple of this. A matrix is `size` rows of `size`.
constexpr int kVectorMultiple = 16;

// The inner loops of least-squares prediction. Every level gives the same results, to the bit.
#define GFC_LEAST_SQUARES_KERNELS(KERNEL)                                                                           \
  KERNEL(dot, int64_t(const int32_t* a, const int32_t* b, int size))                                                \
  /* Scales a vector by kMaxTrainingValue / (its largest magnitude + `damping`), so that moments fit in 32 bits. */ \
  /* Two vectors share a row of `pairs`: the first takes the low half of each word and clears the high half, */     \
  /* which the second then takes. */                                                                                \
  KERNEL(pack, void(const int32_t* vector, int size, int damping, bool second, int32_t* pairs))                     \
  /* Takes 2^-decay_shift off the moments and adds the outer products of the vectors in `pair_count` rows of */     \
  /* pairs. */                                                                                                      \
  KERNEL(accumulate, void(const int32_t* pairs, int pair_count, int size, int decay_shift, int32_t* moments))       \
  /* sum = left + 2 * middle + right, for matrices. */                                                              \
  KERNEL(blend, void(const int32_t* left, const int32_t* middle, const int32_t* right, int size, int32_t* sum))     \
  /* One Gauss-Seidel sweep towards the least w'Mw + ridge w'w over all weights but the last. */                    \
  KERNEL(sweep, void(const int32_t* moments, int size, int ridge, int32_t* weights))
GFC_DECLARE_KERNELS(Kernels, least_squares_kernels, GFC_LEAST_SQUARES_KERNELS)

// The steps that the plain and the vector kernels share.

constexpr int training_gain(int largest, int damping) { return (kMaxTrainingValue << kGainBits) / (largest + damping); }

constexpr int32_t relaxed_weight(int32_t weight, int64_t row_product, int32_t diagonal, int ridge) {
  const int64_t relaxed = weight - (row_product + int64_t{ridge} * weight) / (int64_t{diagonal} + ridge);
  return static_cast<int32_t>(std::clamp<int64_t>(relaxed, -kMaxTapWeight, kMaxTapWeight));
}

}  // namespace gfc::exact

#include <algorithm>
#include <cstdlib>

#include "base/integer.h"
#include "tools/exact/kernels.h"

namespace gfc::exact {
namespace {

int64_t dot(const int32_t* a, const int32_t* b, int size) {
  int64_t sum = 0;
  for (int i = 0; i < size; ++i) sum += int64_t{a[i]} * b[i];
  return sum;
}

void pack(const int32_t* vector, int size, int damping, bool second, int32_t* pairs) {
  int largest = 0;
  for (int i = 0; i < size; ++i) largest = std::max(largest, std::abs(vector[i]));
  const int gain = training_gain(largest, damping);
  for (int i = 0; i < size; ++i) {
    const int scaled = round_shift(vector[i] * gain, kGainBits);
    pairs[i] = second ? pairs[i] | scaled << 16 : scaled & 0xffff;
  }
}

void accumulate(const int32_t* pairs, int pair_count, int size, int decay_shift, int32_t* moments) {
  for (int i = 0; i < size; ++i, moments += size) {
    for (int j = 0; j < size; ++j) moments[j] -= moments[j] >> decay_shift;
    for (const int32_t* pair = pairs; pair < pairs + pair_count * size; pair += size) {
      const auto first = static_cast<int16_t>(pair[i]);
      const auto second = static_cast<int16_t>(pair[i] >> 16);
      for (int j = 0; j < size; ++j) moments[j] += first * static_cast<int16_t>(pair[j]) + second * (pair[j] >> 16);
    }
  }
}

void blend(const int32_t* left, const int32_t* middle, const int32_t* right, int size, int32_t* sum) {
  for (int i = 0; i < size * size; ++i) sum[i] = left[i] + 2 * middle[i] + right[i];
}

void sweep(const int32_t* moments, int size, int ridge, int32_t* weights) {
  for (int i = 0; i < size - 1; ++i, moments += size) {
    weights[i] = relaxed_weight(weights[i], dot(moments, weights, size), moments[i], ridge);
  }
}

}  // namespace

GFC_PLAIN_KERNELS(Kernels, GFC_LEAST_SQUARES_KERNELS)

}  // namespace gfc::exact

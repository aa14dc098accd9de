#include <cstdlib>
#include <numeric>

#include "kernels/block_kernels.h"

namespace gfc {
namespace {

LevelSurvey dequantise(const int32_t* levels, int step, int32_t* coefficients, Size size) {
  LevelSurvey survey{0, {1, 1}};
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x, ++levels) {
      const int steps = std::abs(*levels);
      const auto value = static_cast<int>(std::min<int64_t>(round_shift(int64_t{steps} * step, 4), kMaxCoefficient));
      *coefficients++ = *levels < 0 ? -value : value;
      survey.total += (steps + 1) / 2;
      if (steps != 0) survey.used = {std::max(survey.used.width, x + 1), y + 1};
    }
  }
  return survey;
}

void transform_lines(const int32_t (*lines)[kSuperblock], ConstMatrix basis, int32_t (*spectra)[kSuperblock], int count,
                     int depth) {
  for (int line = 0; line < 2; ++line) {
    for (int x = 0; x < count; ++x) {
      uint32_t sum = 1 << (kBasisBits - 1);
      for (int k = 0; k < depth; ++k) sum += static_cast<uint32_t>(lines[line][k]) * static_cast<uint32_t>(basis[k][x]);
      spectra[line][x] = static_cast<int32_t>(sum) >> kBasisBits;
    }
  }
}

void sum_products(ConstSamples rows, int count, int64_t* sums, int64_t (*products)[3]) {
  for (int i = 0; i < 3; ++i) sums[i] = std::accumulate(rows[i], rows[i] + count, 0);
  for (int i = 0; i < 2; ++i) {
    for (int j = i; j < 3; ++j) products[i][j] = std::inner_product(rows[i], rows[i] + count, rows[j], int64_t{0});
  }
}

}  // namespace

GFC_PLAIN_KERNELS(BlockKernels, GFC_BLOCK_KERNELS)

}  // namespace gfc

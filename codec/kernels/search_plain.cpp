#include <bit>

#include "kernels/search_kernels.h"

namespace gfc {
namespace {

void multiply(const float* a, const float* b, float* product, Size size, int depth) {
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) {
      float sum = 0;
      for (int k = 0; k < depth; ++k) sum += a[y * depth + k] * b[k * size.width + x];
      *product++ = sum;
    }
  }
}

float curve_sum(const float* values, int count, const CostCurve& curve, float& energy) {
  float sum = 0;
  energy = 0;
  for (int i = 0; i < count; ++i) {
    const float square = values[i] * values[i];
    const int32_t logarithm = std::bit_cast<int32_t>(square * curve.scale + 1) - std::bit_cast<int32_t>(1.0F);
    sum += std::min(square * curve.slope, curve.base + curve.octave * 0x1p-23F * static_cast<float>(logarithm));
    energy += square;
  }
  return sum;
}

float error_product(ConstSamples a, ConstSamples b, ConstSamples c, ConstSamples d, Size size) {
  int64_t sum = 0;
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) sum += static_cast<int64_t>(a[y][x] - b[y][x]) * (c[y][x] - d[y][x]);
  }
  return static_cast<float>(sum);
}

float squared_error(ConstSamples a, ConstSamples b, Size size) { return error_product(a, b, a, b, size); }

void gather_differences(ConstSamples a, ConstSamples b, float scale, float* out, Size size) {
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) *out++ = static_cast<float>(a[y][x] - b[y][x]) * scale;
  }
}

void add_gram(Window<const float> rows, Size size, Window<double> sums) {
  for (int i = 0; i < size.height; ++i) {
    for (int j = 0; j <= i; ++j) {
      for (int x = 0; x < size.width; ++x) sums[i][j] += static_cast<double>(rows[i][x]) * rows[j][x];
    }
  }
}

void column_errors(ConstSamples a, ConstSamples b, ConstSamples target, float mean_share, float* out, int width) {
  for (int x = 0; x < width; ++x) {
    float sum = 0;
    float squares = 0;
    for (int y = 0; y < 4; ++y) {
      const auto error = static_cast<float>(((a[y][x] + b[y][x]) >> 1) - target[y][x]);
      sum += error;
      squares += error * error;
    }
    out[x] = squares - sum * sum * mean_share / 4;
  }
}

void average(ConstSamples a, ConstSamples b, Samples out, Size size) {
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) out[y][x] = static_cast<Sample>((a[y][x] + b[y][x]) >> 1);
  }
}

}  // namespace

const SearchKernels& plain_search_kernels() {
  static constexpr SearchKernels kPlain = {multiply,           curve_sum, squared_error, error_product,
                                           gather_differences, add_gram,  column_errors, average};
  return kPlain;
}

}  // namespace gfc

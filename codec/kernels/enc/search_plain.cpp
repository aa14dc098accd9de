#include <bit>
#include <cmath>

#include "kernels/enc/search_kernels.h"

namespace gfc {
namespace {

void multiply(const float* a, Window<const float> b, float* product, Size size, int depth) {
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) {
      float sum = 0;
      for (int k = 0; k < depth; ++k) sum += a[y * depth + k] * b[k][x];
      *product++ = sum;
    }
  }
}

CurveSums curve_sum(const float* values, int count, const CostCurve& curve) {
  CurveSums sums{};
  for (int i = 0; i < count; ++i) {
    const float square = values[i] * values[i];
    const int32_t logarithm = std::bit_cast<int32_t>(square * curve.scale + 1) - std::bit_cast<int32_t>(1.0F);
    sums.cost += std::min(square * curve.slope, curve.base + curve.octave * 0x1p-23F * static_cast<float>(logarithm));
    sums.energy += square;
    sums.peak = std::max(sums.peak, square);
  }
  return sums;
}

float error_product(ConstSamples a, ConstSamples b, ConstSamples c, ConstSamples d, Size size) {
  int64_t sum = 0;
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) sum += static_cast<int64_t>(a[y][x] - b[y][x]) * (c[y][x] - d[y][x]);
  }
  return static_cast<float>(sum);
}

float squared_error(ConstSamples a, ConstSamples b, Size size) { return error_product(a, b, a, b, size); }

void gather_differences(ConstSamples a, ConstSamples b, float* out, Size size) {
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) *out++ = static_cast<float>(a[y][x] - b[y][x]);
  }
}

void gather_terms(std::span<const Difference> terms, const Rect& rect, float scale, Window<float> out) {
  for (const auto& [plus, minus] : terms) {
    gather_differences(plus.at(rect.x, rect.y), minus.at(rect.x, rect.y), out[0], {rect.width, kCell});
    for (int i = 0; i < rect.area(); ++i) out[0][i] *= scale;
    out = out.at(0, 1);
  }
}

void add_gram(Window<const float> rows, Size size, Window<double> sums) {
  for (int i = 0; i < size.height; ++i) {
    for (int j = 0; j <= i; ++j) {
      for (int x = 0; x < size.width; ++x) sums[i][j] += static_cast<double>(rows[i][x]) * rows[j][x];
    }
  }
}

void cell_errors(ConstSamples a, ConstSamples b, ConstSamples target, float mean_share, Window<float> out, Size size) {
  fill_block(out, size.width / kCell, size.height / kCell, 0);
  for (int top = 0; top < size.height; top += kCell) {
    for (int x = 0; x < size.width; ++x) {
      float sum = 0;
      float squares = 0;
      for (int y = top; y < top + kCell; ++y) {
        const auto error = static_cast<float>(((a[y][x] + b[y][x]) >> 1) - target[y][x]);
        sum += error;
        squares += error * error;
      }
      out[top / kCell][x / kCell] += squares - sum * sum * mean_share / kCell;
    }
  }
}

void average(ConstSamples a, ConstSamples b, Samples out, Size size) {
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) out[y][x] = static_cast<Sample>((a[y][x] + b[y][x]) >> 1);
  }
}

void mix_channels(Triples<const uint16_t> in, const float* weights, Sample* out, int width) {
  for (int x = 0; x < width; ++x) {
    float sum = weights[3];
    for (int c = 0; c < 3; ++c) sum += weights[c] * static_cast<float>(in[c][x]);
    out[x] = clip_sample(static_cast<int>(std::lrint(sum)));
  }
}

void add_mixed_squares(Triples<const uint16_t> a, Triples<const uint16_t> b, const float (*weights)[3], double* squares,
                       int width) {
  for (int x = 0; x < width; ++x) {
    for (int i = 0; i < 3; ++i) {
      float sum = 0;
      for (int c = 0; c < 3; ++c) sum += weights[i][c] * static_cast<float>(a[c][x] - b[c][x]);
      squares[i] += sum * sum;
    }
  }
}

void add_weighted_differences(ConstSamples a, ConstSamples b, const float* weights, Window<float> sums, int width) {
  for (int y = 0; y < kCell; ++y) {
    for (int x = 0; x < width; ++x) sums[y][x] += weights[x / kCell] * static_cast<float>(a[y][x] - b[y][x]);
  }
}

void add_scaled(ConstSamples in, float scale, Window<float> sums, Size size) {
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) sums[y][x] += scale * in[y][x];
  }
}

Sample nearest_sample(float value) {
  return static_cast<Sample>(std::lrint(std::clamp<float>(value, -kSampleLimit, kSampleLimit)));
}

void add_scaled_differences(const Sample* base, const Sample* a, const Sample* b, const float* factors, Sample* out,
                            int width) {
  for (int x = 0; x < width; ++x) out[x] = nearest_sample(base[x] + factors[x] * static_cast<float>(a[x] - b[x]));
}

void follow_forces(const Sample* in, const Sample* home, float own_weight, const float* forces, const float* weights,
                   Sample* out, int width) {
  for (int x = 0; x < width; ++x)
    out[x] = nearest_sample(in[x] + (own_weight * static_cast<float>(home[x] - in[x]) + forces[x]) / weights[x]);
}

}  // namespace

GFC_PLAIN_KERNELS(SearchKernels, GFC_SEARCH_KERNELS)

}  // namespace gfc

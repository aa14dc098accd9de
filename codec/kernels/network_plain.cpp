#include <cstdlib>

#include "kernels/network_kernels.h"

namespace gfc {
namespace {

void apply_layer(const NetworkLayer& layer, std::span<const Word* const> in, Window<Word> out, int count) {
  for (int x = 0; x < count; x += kWordRun) {
    const int8_t* weight = layer.weights;
    for (int output = 0; output < kWordValues * layer.words; ++output) {
      int sums[kWordRun];
      std::fill_n(sums, kWordRun, layer.biases[output]);
      for (const Word* row : in) {
        for (int i = 0; i < kWordRun; ++i) {
          for (int k = 0; k < kWordValues; ++k) sums[i] += static_cast<int16_t>(weight[k] * value_of(row[x + i], k));
        }
        weight += kWordValues;
      }
      Word* words = out[output / kWordValues] + x;
      const int place = output % kWordValues;
      for (int i = 0; i < kWordRun; ++i) {
        const int sum = sums[i] >> kNetworkWeightBits;
        const Word value = std::clamp(layer.folds ? std::abs(sum) : sum, 0, kMaxValue);
        words[i] = place == 0 ? value : words[i] | value << (8 * place);
      }
    }
  }
}

void quad_differences(ConstSamples to, ConstSamples from, const int16_t* gains, Word* out, int count) {
  const auto at = [&](int x, int y) { return kMiddleValue + compress(scale15(to[y][x] - from[y][x], gains[x])); };
  for (int x = 0; x < 2 * count; x += 2) out[x / 2] = word_of(at(x, 0), at(x, 1), at(x + 1, 0), at(x + 1, 1));
}

void sum_flows(Window<const Word> weights, Window<const Word> differences, int edges, const int16_t* scales,
               Samples out, int count) {
  for (int y = 0; y < 2; ++y) {
    for (int x = 0; x < 2 * count; ++x) {
      const auto factor = [&](const Word* row) { return value_of(row[x / 2], 2 * (x % 2) + y) - kMiddleValue; };
      int sum = 0;
      for (int edge = 0; edge < edges; ++edge) sum += factor(weights[edge]) * factor(differences[edge]);
      out[y][x] = clip_sample(scale15(static_cast<int16_t>(sum), scales[x]));
    }
  }
}

void add_changes(ConstSamples changes, int strength, Samples out, Size size) {
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) out[y][x] = clip_sample(out[y][x] + round_shift(strength * changes[y][x], 3));
  }
}

void halve(ConstSamples in, Samples out, Size size) {
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) {
      const ConstSamples quad = in.at(2 * x, 2 * y);
      out[y][x] = static_cast<Sample>(round_shift(quad[0][0] + quad[0][1] + quad[1][0] + quad[1][1], 2));
    }
  }
}

void enlarge(ConstSamples in, Samples out, Size size) {
  const auto between = [](int near, int far) { return near + scale15(far - near, 8192); };
  for (int y = 0; y < 2 * size.height; ++y) {
    const auto column = [&](int x) { return between(in[y / 2][x], in[y / 2 + 2 * (y % 2) - 1][x]); };
    for (int x = 0; x < 2 * size.width; ++x)
      out[y][x] = static_cast<Sample>(between(column(x / 2), column(x / 2 + 2 * (x % 2) - 1)));
  }
}

}  // namespace

GFC_PLAIN_KERNELS(NetworkKernels, GFC_NETWORK_KERNELS)

}  // namespace gfc

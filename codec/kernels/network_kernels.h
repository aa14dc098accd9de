// The kernels of the small neural networks. Their values have seven bits and their weights eight, so that every
// processor's instructions for bytes give the same sums.
#pragma once

#include <cstdint>
#include <span>

#include "kernels/kernels.h"

namespace gfc {

// Four values of one place, the first in the lowest byte.
using Word = uint32_t;
constexpr int kWordValues = 4;
constexpr int kMaxValue = 127;
// The value that stands for 0 where there is a sign.
constexpr int kMiddleValue = 64;
constexpr int kNetworkWeightBits = 6;
// Rows of words are worked on in runs of this many.
constexpr int kWordRun = 16;

constexpr int value_of(Word word, int index) { return static_cast<int>(word >> (8 * index) & 255); }
constexpr Word word_of(int a, int b, int c, int d) { return static_cast<Word>(a | b << 8 | c << 16 | d << 24); }

// Each output is (bias + the weighted sum of the inputs) >> kNetworkWeightBits, which must fit 16 bits, clamped to a
// value.
struct NetworkLayer {
  int words;              // Of output.
  bool folds;             // A negative output gives its size, and not 0.
  const int8_t* weights;  // [output][input]
  const int* biases;
};

// A quad is 2x2 samples, which make a word column by column.
// `count` is a multiple of kWordRun.
#define GFC_NETWORK_KERNELS(KERNEL)                                                                                    \
  /* Applies a layer at `count` places. Each word of its input and of its output is a row. */                          \
  KERNEL(apply_layer, void(const NetworkLayer& layer, std::span<const Word* const> in, Window<Word> out, int count))   \
  /* out = kMiddleValue + compress(scale15(to - from, gains[x])), for a row of quads. */                               \
  KERNEL(quad_differences, void(ConstSamples to, ConstSamples from, const int16_t* gains, Word* out, int count))       \
  /* out = clip(scale15(the sum over the edges of weight * difference, scales[x])), for a row of quads. Both factors   \
   */                                                                                                                  \
  /* count from kMiddleValue, and the sum wraps around in 16 bits. */                                                  \
  KERNEL(sum_flows, void(Window<const Word> weights, Window<const Word> differences, int edges, const int16_t* scales, \
                         Samples out, int count))                                                                      \
  /* out = clip(out + round_shift(strength * changes, 3)), for a strength up to 15. The width is even. */              \
  KERNEL(add_changes, void(ConstSamples changes, int strength, Samples out, Size size))                                \
  /* out = round_shift(the sum of a quad, 2). `size` is that of `out`; its width is even. */                           \
  KERNEL(halve, void(ConstSamples in, Samples out, Size size))                                                         \
  /* Bilinear, in two passes that each round. `size` is that of `in`, which is read one sample beyond; its width is */ \
  /* even. */                                                                                                          \
  KERNEL(enlarge, void(ConstSamples in, Samples out, Size size))
GFC_DECLARE_KERNELS(NetworkKernels, network_kernels, GFC_NETWORK_KERNELS)

// From -63 to 63, with ever less slope.
constexpr int compress(int value) {
  return round_shift(8 * std::clamp(value, -24, 24) + 3 * std::clamp(value, -96, 96) + std::clamp(value, -528, 528), 4);
}

}  // namespace gfc

#include "check.h"
#include "kernels/network_kernels.h"

namespace gfc::checks {
namespace {

// An area of words, whose rows are those of four areas of values.
Window<Word> words_of(Trial& t) {
  const Window<Word> words = t.area<Word>(0, 0);
  for (int k = 0; k < kWordValues; ++k) {
    const Window<Word> values = t.area<Word>(0, kMaxValue);
    for (int y = 0; y < 32; ++y) {
      for (int x = 0; x < 80; ++x) words[y][x] |= values[y][x] << (8 * k);
    }
  }
  return words;
}

// Small weights give outputs between the clamps, and the largest ones the largest sums.
const int8_t* weights_of(Trial& t) {
  const int largest = INT8_MAX >> t.value(0, 4);
  return t.area<int8_t>(-largest, largest).data;
}

GFC_CHECK(NetworkKernels, apply_layer) {
  const Window<Word> words = words_of(t);
  std::vector<const Word*> in(t.length(1, 24));
  for (const Word*& row : in) row = words[t.any(0, 31)];
  const NetworkLayer layer{t.length(1, 13), t.any(0, 1) == 0, weights_of(t), t.area<int>(-20000, 20000).data};
  kernel(layer, in, t.output<Word>(0, 1), t.length(kWordRun, 80));
}

GFC_CHECK(NetworkKernels, quad_differences) {
  kernel(t.samples(), t.samples(), t.area<int16_t>(1, INT16_MAX >> t.any(0, 8)).data, t.output<Word>(0, 1).data,
         t.length(kWordRun, 32));
}

GFC_CHECK(NetworkKernels, sum_flows) {
  kernel(words_of(t), words_of(t), t.length(1, 13), t.area<int16_t>(16, INT16_MAX).data, t.output(),
         t.length(kWordRun, 32));
}

GFC_CHECK(NetworkKernels, add_changes) { kernel(t.samples(), t.value(0, 15), t.output(), t.size(2, 1)); }

GFC_CHECK(NetworkKernels, halve) { kernel(t.samples(), t.output(), {t.length(2, 40), t.length(1, 32)}); }

GFC_CHECK(NetworkKernels, enlarge) { kernel(t.samples(), t.output(), {t.length(2, 40), t.length(1, 32)}); }

}  // namespace
}  // namespace gfc::checks

#include "tools/block/border.h"

namespace gfc {

Border::Border(ConstSamples block, int top_length, int left_length, int step) : is_measured(true) {
  int across = 0;
  int down = 0;
  int falling = 0;
  int rising = 0;
  const auto measure = [&](ConstSamples first, ptrdiff_t advance, int length) {
    const int before = across + down;
    for (int i = 0; i + 1 < length; ++i) {
      const ConstSamples square{first.data + i * advance, first.stride};
      const int fall = square[1][1] - square[0][0];
      const int rise = square[0][1] - square[1][0];
      across += std::abs(fall + rise);
      down += std::abs(fall - rise);
      falling += std::abs(fall);
      rising += std::abs(rise);
    }
    return length == 0 ? 0 : std::min(bit_length((48 * (across + down - before) >> floor_log2(length)) / step), 7);
  };
  top = measure(block.at(0, -2), 1, top_length);
  left = measure(block.at(-2, 0), block.stride, left_length);
  // Differences that are small beside the step tell little.
  const int doubt = step / 8;
  const auto balance = [&](int a, int b) { return 7 * (a + doubt) / (a + b + 2 * doubt); };
  straight = balance(across, down);
  slant = balance(falling, rising);
}

}  // namespace gfc

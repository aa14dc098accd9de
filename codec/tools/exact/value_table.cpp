#include "tools/exact/value_table.h"

#include <algorithm>
#include <numeric>

#include "base/integer.h"
#include "tools/exact/bit_model.h"

namespace gfc::exact {

ValueTable all_values(int max_value) {
  ValueTable table(max_value + 1);
  std::iota(table.begin(), table.end(), uint16_t{0});
  return table;
}

std::vector<uint16_t> nearest_symbols(const ValueTable& table, int max_value, bool holes) {
  std::vector<uint16_t> symbols(max_value + 1);
  size_t symbol = 0;
  for (int value = 1; value <= max_value; ++value) {
    if (symbol + 1 < table.size() && ((holes && symbol == 0) || table[symbol + 1] - value < value - table[symbol]))
      ++symbol;
    symbols[value] = static_cast<uint16_t>(symbol);
  }
  return symbols;
}

// One flag for each possible value. Gaps tend to be equal or to grow slowly, so the last two are the context.
void code_value_table(BitCoder& coder, int max_value, ValueTable& table) {
  constexpr int kContexts = 4;
  BitModel model(1, 0, kContexts, max_value);
  ValueTable coded;
  int gap = 0;
  int last_gap = 0;
  int gap_before = 0;
  for (int value = 0; value <= max_value; ++value) {
    ++gap;
    const std::array<uint32_t, kContexts> contexts{
        hash_of(bit_length(gap), bit_length(last_gap)),
        hash_of(std::clamp(gap - last_gap, -8, 8), std::min(last_gap, 4)),
        hash_of(std::clamp(gap - last_gap, -3, 3), std::clamp(gap - gap_before, -3, 3)),
        hash_of(std::min(gap, 64)),
    };
    const bool used = coded.size() < table.size() && table[coded.size()] == value;
    if (model.code(coder, used, 0, {}, contexts)) {
      coded.push_back(static_cast<uint16_t>(value));
      gap_before = std::exchange(last_gap, std::exchange(gap, 0));
    }
  }
  table = std::move(coded);
}

}  // namespace gfc::exact

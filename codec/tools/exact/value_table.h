#pragma once

#include <cstdint>
#include <vector>

#include "tools/exact/bit_coder.h"

namespace gfc::exact {

// The samples that a channel's symbols stand for, in rising order. Never empty.
using ValueTable = std::vector<uint16_t>;

ValueTable all_values(int max_value);

// For each sample from 0 to max_value, the symbol whose value is nearest; the lower one in a tie.
// With `holes`, a sample above 0 never gets symbol 0.
std::vector<uint16_t> nearest_symbols(const ValueTable& table, int max_value, bool holes);

void code_value_table(BitCoder& coder, int max_value, ValueTable& table);

}  // namespace gfc::exact

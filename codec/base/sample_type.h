// A word holds the bits of one sample of any type, in its lowest ones.
#pragma once

#include <cstdint>

#include "gfc/gfc.h"

namespace gfc {

constexpr bool is_float(gfc_sample_type type) { return type >= GFC_SAMPLE_FLOAT16; }

constexpr int bits_of(gfc_sample_type type) {
  constexpr int kBits[] = {16, 8, 16, 32, 32, 16, 32};
  return kBits[type];
}

constexpr uint32_t largest_word(gfc_sample_type type) { return UINT32_MAX >> (32 - bits_of(type)); }

double value_of(gfc_sample_type type, uint32_t word);
// The nearest finite sample; of two, the even one. The value must be no NaN.
uint32_t word_of(gfc_sample_type type, double value);

}  // namespace gfc

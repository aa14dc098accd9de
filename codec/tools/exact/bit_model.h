#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "tools/exact/bit_coder.h"
#include "tools/exact/tables.h"

namespace gfc::exact {

// Folds any number of integers into one context.
template <class... Values>
constexpr uint32_t hash_of(Values... values) {
  uint32_t hash = 0;
  ((hash = (hash + static_cast<uint32_t>(values) + 1) * 0x9e3779b1u, hash ^= hash >> 15), ...);
  return hash;
}

// Codes one kind of decision. It mixes, in the logistic domain, logits that the caller has worked out with what has
// followed each of the caller's contexts so far.
class BitModel {
 public:
  static constexpr int kMaxLogits = 3;
  static constexpr int kMaxContexts = 10;

  // `decisions` is a rough count of the calls to come, and sizes the table of counters.
  BitModel(int weight_sets, int logits, int contexts, int decisions);

  bool code(BitCoder& coder, bool bit, int weight_set, std::span<const int> logits, std::span<const uint32_t> contexts);

 private:
  struct Counter {
    uint16_t probability = 1 << 15;
    uint8_t count = 0;
    uint8_t check = 0;
  };

  // A counter has a weight for each class of its count, so that the mixer learns how far to trust a young one.
  struct WeightSet {
    std::array<int32_t, kMaxLogits + kMaxContexts * kCountClasses> weights;
    int uses = 0;
  };

  int table_bits_;
  std::vector<Counter> counters_;
  std::vector<WeightSet> weight_sets_;
};

}  // namespace gfc::exact

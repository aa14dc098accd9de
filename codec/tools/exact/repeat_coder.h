#pragma once

#include <array>
#include <optional>
#include <vector>

#include "tools/exact/bit_model.h"
#include "tools/exact/canvas.h"
#include "tools/exact/distribution.h"

namespace gfc::exact {

// For text, flat graphics and anything else that repeats itself exactly. It remembers the symbol that last followed
// each of several sizes of surroundings, and offers those symbols one by one.
class RepeatCoder {
 public:
  explicit RepeatCoder(const Canvas& canvas);

  // Offers a symbol that has long been right. That needs no prediction, which is what makes flat areas fast.
  // Each sample starts with this, and ends with learn().
  std::optional<int> code_sure(BitCoder& coder, int symbol, const int32_t* here);

  // Offers the other symbols.
  std::optional<int> code_likely(BitCoder& coder, int symbol, const Distribution& distribution);

  std::span<const int> refused() const { return std::span(refused_).first(offers_); }

  void learn(int symbol);

 private:
  struct Memory {
    uint16_t symbol = 0;
    uint8_t streak = 0;  // How often in a row the symbol came; 0 when the surroundings are new.
    uint8_t check = 0;
  };

  void hash_surroundings(const int32_t* here);
  void recall(int order);
  bool offer(BitCoder& coder, bool right, int candidate, int weight_set, std::span<const int> logits);

  int table_bits_;
  std::array<int, kCausal.size()> neighbours_;
  std::vector<std::array<int, 9>> known_;  // Around the sample in each guide and in the nearest reference.
  std::vector<Memory> table_;
  BitModel model_;
  BitModel settled_model_;

  // Of the current sample, from the largest surroundings to the smallest.
  std::array<uint32_t, kOrders> hashes_{};
  std::array<Memory*, kOrders> memories_{};
  std::array<int, kMaxOffers> refused_{};
  int recalled_ = 0;
  int offers_ = 0;
  const int32_t* here_ = nullptr;
};

}  // namespace gfc::exact

#include "tools/exact/repeat_coder.h"

#include <algorithm>

namespace gfc::exact {
namespace {

int streak_class(int streak) { return std::min(bit_length(streak), 3); }

}  // namespace

RepeatCoder::RepeatCoder(const Canvas& canvas)
    : table_bits_(std::clamp(bit_length(canvas.area()) + 1, 10, 21)),
      neighbours_(canvas.distances<kCausal.size()>(Canvas::kValues, kCausal)),
      table_(size_t{1} << table_bits_),
      model_(1 + kMaxOffers * kOrders, 2, kOrders + 3, canvas.area()),
      settled_model_(1, 0, 1, 1 << 14) {
  for (int g = 0; g < canvas.guides(); ++g) known_.push_back(canvas.distances<9>(Canvas::guide_values(g), kAround));
  if (canvas.references() > 0) known_.push_back(canvas.distances<9>(canvas.reference_values(0), kAround));
}

void RepeatCoder::hash_surroundings(const int32_t* here) {
  // Each order takes in the one below it.
  uint32_t hash = 0;
  int neighbours = 0;
  int known = 0;
  const auto widen = [&](int to_neighbours, int to_known) {
    for (; neighbours < to_neighbours; ++neighbours) hash = hash * 0x2f0b4c47u + here[neighbours_[neighbours]];
    for (; known < to_known; ++known) {
      for (const auto& around : known_) hash = hash * 0x2f0b4c47u + here[around[known]];
    }
    return hash = hash_of(hash, to_neighbours);
  };
  hashes_[6] = widen(0, 1);
  hashes_[5] = widen(1, known_.empty() ? 1 : 2);
  hashes_[4] = widen(2, 3);
  hashes_[3] = widen(4, 3);
  hashes_[2] = widen(8, 5);
  hashes_[1] = widen(16, 9);
  hashes_[0] = widen(30, 9);
  if (known_.empty()) hashes_[6] = hash_of(here[neighbours_[1]], here[neighbours_[5]]);
  offers_ = 0;
  here_ = here;
}

void RepeatCoder::recall(int order) {
  Memory& memory = table_[hashes_[order] >> (32 - table_bits_)];
  const auto check = static_cast<uint8_t>(hashes_[order]);
  if (memory.check != check) memory = {.check = check};
  memories_[order] = &memory;
  recalled_ = order + 1;
}

std::optional<int> RepeatCoder::code_sure(BitCoder& coder, int symbol, const int32_t* here) {
  hash_surroundings(here);
  recall(0);
  const int candidate = memories_[0]->symbol;
  // After the longest streak the smaller surroundings have nothing to add, and are not even looked up.
  const bool is_settled = memories_[0]->streak == kMaxStreak;
  if (is_settled) {
    if (settled_model_.code(coder, symbol == candidate, 0, {}, std::span(hashes_).first(1))) return candidate;
    refused_[offers_++] = candidate;
  }
  for (int order = 1; order < kOrders; ++order) recall(order);
  if (!is_settled && memories_[0]->streak >= kSureStreak && offer(coder, symbol == candidate, candidate, 0, {}))
    return candidate;
  return std::nullopt;
}

std::optional<int> RepeatCoder::code_likely(BitCoder& coder, int symbol, const Distribution& distribution) {
  for (int order = 0; order < kOrders && offers_ < kMaxOffers; ++order) {
    const int candidate = memories_[order]->symbol;
    if (memories_[order]->streak == 0 || std::ranges::count(refused(), candidate) > 0) continue;
    const auto logit = [](int mass) { return logit_of(mass, kTotalMass - mass); };
    const std::array logits{logit(distribution.logistic(candidate) - distribution.logistic(candidate - 1)),
                            logit(distribution.heavy(candidate) - distribution.heavy(candidate - 1))};
    if (offer(coder, symbol == candidate, candidate, 1 + offers_ * kOrders + order, logits)) return candidate;
  }
  return std::nullopt;
}

bool RepeatCoder::offer(BitCoder& coder, bool right, int candidate, int weight_set, std::span<const int> logits) {
  std::array<uint32_t, kOrders + 3> contexts;
  uint32_t votes = 0;
  uint32_t streaks = 0;
  for (int order = 0; order < kOrders; ++order) {
    const Memory& memory = *memories_[order];
    const bool agrees = memory.streak > 0 && memory.symbol == candidate;
    contexts[order] = hash_of(hashes_[order] + candidate, offers_ > 0);
    votes = 3 * votes + (memory.streak > 0) + agrees;
    streaks = 4 * streaks + (agrees ? streak_class(memory.streak) : 0);
  }
  uint32_t equals = 0;
  for (int i = 0; i < 12; ++i) equals = 2 * equals + (here_[neighbours_[i]] == candidate * kOne);
  uint32_t known_equals = 0;
  for (const auto& around : known_) {
    for (int i : {1, 2, 5, 6}) known_equals = 2 * known_equals + (here_[around[i]] == here_[around[0]]);
  }
  contexts[kOrders] = hash_of(votes, offers_, bit_length(memories_[0]->streak));
  contexts[kOrders + 1] = hash_of(streaks, offers_);
  contexts[kOrders + 2] = hash_of(equals, known_equals, offers_);
  if (model_.code(coder, right, weight_set, logits, contexts)) return true;
  refused_[offers_++] = candidate;
  return false;
}

void RepeatCoder::learn(int symbol) {
  for (Memory* memory : std::span(memories_).first(recalled_)) {
    memory->streak = static_cast<uint8_t>(memory->symbol == symbol ? std::min(memory->streak + 1, kMaxStreak) : 1);
    memory->symbol = static_cast<uint16_t>(symbol);
  }
}

}  // namespace gfc::exact

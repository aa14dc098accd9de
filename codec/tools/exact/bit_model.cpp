#include "tools/exact/bit_model.h"

#include <algorithm>

#include "tools/exact/fixed_point.h"

namespace gfc::exact {
namespace {

// A counter moves by 1 / (count + 1.5) of its error, in units of 2^-15.
constexpr auto kCounterRates = [] {
  std::array<uint16_t, kMaxCount + 1> rates{};
  for (int count = 0; count <= kMaxCount; ++count) rates[count] = static_cast<uint16_t>(65536 / (2 * count + 3));
  return rates;
}();

}  // namespace

BitModel::BitModel(int weight_sets, int logits, int contexts, int decisions)
    : table_bits_(std::clamp(bit_length(decisions) + bit_length(contexts) - 2, 10, 21)),
      counters_(contexts > 0 ? size_t{1} << table_bits_ : 0) {
  WeightSet initial;
  initial.weights.fill((1 << kWeightBits) / (logits > 0 ? contexts + 1 : std::max(2 * contexts / 3, 1)));
  for (int i = 0; i < logits; ++i) initial.weights[i] = (1 << kWeightBits) / (logits + (contexts > 1));
  weight_sets_.assign(weight_sets, initial);
}

bool BitModel::code(BitCoder& coder, bool bit, int weight_set, std::span<const int> logits,
                    std::span<const uint32_t> contexts) {
  WeightSet& set = weight_sets_[weight_set];
  std::array<Counter*, kMaxContexts> counters;
  std::array<int32_t*, kMaxContexts> weights;
  std::array<int, kMaxContexts> inputs;
  const int context_count = static_cast<int>(contexts.size());

  // All counters are fetched before any is looked at, so that their cache misses overlap.
  std::array<uint8_t, kMaxContexts> checks;
  for (int i = 0; i < context_count; ++i) {
    const uint32_t hash = (contexts[i] + i * 0x3c6ef372u) * 0x2c1b3c6du;
    counters[i] = &counters_[hash >> (32 - table_bits_)];
    checks[i] = static_cast<uint8_t>(hash >> 3);
    __builtin_prefetch(counters[i]);
  }

  int64_t sum = 0;
  for (size_t i = 0; i < logits.size(); ++i) sum += int64_t{set.weights[i]} * logits[i];
  for (int i = 0; i < context_count; ++i) {
    // The check tells most contexts that share a slot apart; the newcomer takes it.
    Counter& counter = *counters[i];
    if (counter.check != checks[i]) counter = {.check = checks[i]};
    const int count_class = std::min(bit_length(counter.count / 2), kCountClasses - 1);
    weights[i] = &set.weights[kMaxLogits + i * kCountClasses + count_class];
    inputs[i] = logit_of(counter.probability, 65536 - counter.probability);
    sum += int64_t{*weights[i]} * inputs[i];
  }
  const int probability = squash(static_cast<int>(std::clamp<int64_t>(sum >> kWeightBits, -kMaxLogit, kMaxLogit)));
  bit = coder.code(bit, probability);

  // A set of weights learns fast at first, then settles.
  const int error = (bit << kProbabilityBits) - probability;
  const int rate_shift = kMixerRateShift + bit_length(set.uses) / 2;
  set.uses += set.uses < kSettledUses;
  const auto learn = [&](int32_t& weight, int input) {
    weight = std::clamp(weight + round_shift(error * input, rate_shift), -kMaxMixerWeight, kMaxMixerWeight);
  };
  for (size_t i = 0; i < logits.size(); ++i) learn(set.weights[i], logits[i]);
  for (int i = 0; i < context_count; ++i) {
    learn(*weights[i], inputs[i]);
    Counter& counter = *counters[i];
    // Rounding up lets a counter reach either end.
    const int move =
        ((bit ? 65535 - counter.probability : counter.probability) * kCounterRates[counter.count] + 32767) >> 15;
    counter.probability = static_cast<uint16_t>(counter.probability + (bit ? move : -move));
    counter.count += counter.count < kMaxCount;
  }
  return bit;
}

}  // namespace gfc::exact

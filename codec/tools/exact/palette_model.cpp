#include "tools/exact/palette_model.h"

#include <algorithm>
#include <utility>

#include "tools/exact/bit_model.h"

namespace gfc::exact {

PaletteModel::PaletteModel(const Canvas& canvas)
    : guides_(canvas.guides()),
      table_bits_(std::clamp(bit_length(canvas.area()) + 2, 10, 21)),
      table_(kPasses * ((size_t{1} << table_bits_) + kMaxWindow)) {
  for (int g = 0; g < kMaxGuides; ++g) {
    keys_[g] = guides_ > 0 ? canvas.distance(Canvas::guide_values(std::min(g, guides_ - 1)))
                           : canvas.distance(Canvas::kValues, kCausal[g]);
  }
}

void PaletteModel::reshape(const int32_t* here, const Distribution& distribution) {
  const int reach = std::min(2 + distribution.scale() * 4 / kOne, kPaletteReach);
  first_ = round_shift(distribution.centre(), kFractionBits) - reach;
  count_ = 2 * reach + 1;

  // The tallies come from memory while the masses are worked out.
  const int key0 = here[keys_[0]] >> kFractionBits;
  const int key1 = here[keys_[1]] >> kFractionBits;
  if (guides_ > 0) {
    locate(0, hash_of(key1 - key0), first_ - key0);
    locate(1, hash_of(key0, key1), first_);
  } else {
    locate(0, 0, first_);
    locate(1, hash_of(key0), first_);
  }

  WindowMasses masses{};
  const int start = distribution.logistic(first_ - 1);
  int end = start;
  for (int i = 0; i < count_; ++i) {
    const int next = distribution.logistic(first_ + i);
    masses[i] = next - std::exchange(end, next);
  }

  for (int pass = 0; pass < kPasses; ++pass) apply(pass, masses, end - start);
  int sum = start;
  for (int i = 0; i < count_; ++i) cumulative_[i] = sum += masses[i];
}

void PaletteModel::locate(int pass_index, uint32_t context, int first) {
  // A context's tallies lie in the order of their symbols, so that a window is one run of memory.
  const uint32_t slot = ((context >> 8) + first) & ((1 << table_bits_) - 1);
  Pass& pass = passes_[pass_index];
  pass.tallies = &table_[pass_index * table_.size() / kPasses + slot];
  pass.check = static_cast<uint8_t>(context);
  __builtin_prefetch(pass.tallies);
  __builtin_prefetch(pass.tallies + count_ - 1);
}

void PaletteModel::apply(int pass_index, WindowMasses& masses, int window_mass) {
  Pass& pass = passes_[pass_index];
  const uint8_t check = pass.check;
  pass.masses = masses;

  const uint32_t prior = kSighting / 2 >> pass_index;
  std::array<int64_t, kMaxWindow> weighted;
  int64_t total = 1;
  for (int i = 0; i < count_; ++i) {
    Tally& tally = pass.tallies[i];
    if (tally.check != check) tally = {.check = check};
    const uint32_t ratio = ((tally.seen * kSighting + prior) << 10) / (tally.expected + prior);
    // The least mass lets a common colour rise even far out in a tail.
    weighted[i] = int64_t{masses[i] + kLeastMass} * ratio >> 10;
    total += weighted[i];
  }
  const int64_t gain = (int64_t{window_mass} << 30) / total;
  for (int i = 0; i < count_; ++i) masses[i] = static_cast<int>(weighted[i] * gain >> 30);
}

int PaletteModel::up_to(int symbol, const Distribution& distribution) const {
  return symbol >= first_ && symbol < first_ + count_ ? cumulative_[symbol - first_] : distribution.logistic(symbol);
}

void PaletteModel::learn(int symbol) {
  if (symbol < first_ || symbol >= first_ + count_) return;
  for (const Pass& pass : passes_) {
    ++pass.tallies[symbol - first_].seen;
    for (int i = 0; i < count_; ++i) {
      Tally& tally = pass.tallies[i];
      tally.expected += round_shift(pass.masses[i], kMassShift);
      if (tally.seen > kMaxSightings || tally.expected > kMaxSightings * kSighting) {
        tally.seen /= 2;
        tally.expected /= 2;
      }
    }
  }
}

}  // namespace gfc::exact

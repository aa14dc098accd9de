// Light levels. A size is one symbol of a fixed distribution, whose scale is a sum of weights, so that a decoder needs
// no branch and few steps for it. The signs follow all the sizes.
#pragma once

#include <utility>

#include "tools/block/levels.h"
#include "tools/block/tables.h"

namespace gfc {

struct alignas(32) SizeDistribution {
  static constexpr int kEscape = kSizeSymbols - 1;

  int symbol_of(int size) const { return size == 0 ? 0 : std::min(1 + ((size - 1) >> shift), kEscape); }
  // Of a symbol above 0.
  int least_size(int symbol) const { return 1 + ((symbol - 1) << shift); }

  std::array<uint16_t, kSizeSymbols + 1> starts;
  std::array<int16_t, kSizeSymbols> pulls;
  uint8_t shift;
  uint8_t exact_symbols;  // Those below it stand for one size each.
};

// By scale and quantiser.
inline constexpr auto kSizeDistributions = [] {
  std::array<std::array<SizeDistribution, 2>, kSizeScales> table{};
  for (int scale = 0; scale < kSizeScales; ++scale) {
    for (int quantiser = 0; quantiser < 2; ++quantiser) {
      SizeDistribution& distribution = table[scale][quantiser];
      std::ranges::copy(kSymbolStarts[scale][quantiser], distribution.starts.begin());
      std::ranges::copy(kSymbolPulls[scale][quantiser], distribution.pulls.begin());
      distribution.shift = static_cast<uint8_t>(kSizeShifts[scale]);
      distribution.exact_symbols = distribution.shift == 0 ? SizeDistribution::kEscape : 1;
    }
  }
  return table;
}();

inline int scale_of(Weight sum) {
  const int scale = (static_cast<int32_t>(sum) >> kScaleShift) + kUsualScale;
  if (static_cast<unsigned>(scale) >= kSizeScales) [[unlikely]] {
    return scale < 0 ? 0 : kSizeScales - 1;
  }
  return scale;
}

class SizeContexts {
 public:
  using Three = std::array<Weight*, 3>;

  SizeContexts(const Part& part, const Site& site, const Block& block)
      : model_(part.model),
        progress_scale_((8 << 16) / (block.last_x + block.last_y + 1)),
        first_(&model_.size_first[part.plane.is_chroma()][capped_bucket(block.last_x + block.last_y, 9)]),
        hint_(&model_.size_hint[part.plane.kind()][part.plane.kind() == 0 ? site.border.activity() / 2
                                                                          : site.hint.energy][site.area_class() / 2]),
        position_(model_.size_position[part.plane.kind()][site.area_class() / 2]),
        progress_(model_.size_progress[capped_bucket((block.last_x + block.last_y) / 2, 8)]),
        direction_(model_.size_direction[mode_sector(block.predictor.mode)]),
        activity_(model_.size_activity[part.plane.kind()][site.activity()]) {}

  Three of_diagonal(int d) const {
    return {hint_, &position_[std::min<int>(kClasses[d].far, 9)], &progress_[d * progress_scale_ >> 16]};
  }

  // `place` lies in the Magnitudes.
  [[gnu::always_inline]] Three of_place(const int16_t* place, int x, int y) const {
    const Magnitudes::Sums sums = Magnitudes::around(place);
    const Classes& of_near = kClasses[std::min<int>(sums.near, kClasses.size() - 1)];
    return {&model_.size_near[of_near.near][kClasses[std::min(sums.far, bucket_start(11))].far],
            &direction_[direction_of(x, y)], &activity_[of_near.activity]};
  }

  Three of_last(int x, int y) const { return {first_, &direction_[direction_of(x, y)], activity_}; }

  static Weight sum(const Three& weights) { return *weights[0] + *weights[1] + *weights[2]; }
  static void add(const Three& weights, Weight change) {
    for (Weight* weight : weights) *weight += change;
  }

 private:
  struct alignas(4) Classes {
    uint8_t near;  // Four for each doubling.
    uint8_t far;
    uint8_t activity;
  };
  // By a sum of sizes. Beyond the last, none changes.
  static constexpr auto kClasses = [] {
    std::array<Classes, 225> classes{};
    for (int sum = 0; sum < std::ssize(classes); ++sum) {
      const int octave = floor_log2(sum | 1);
      classes[sum] = {static_cast<uint8_t>(sum < 8 ? sum : 4 * octave - 8 + (sum >> (octave - 2))),
                      static_cast<uint8_t>(bucket_of(sum)), static_cast<uint8_t>(std::min((sum + 3) / 4, 2))};
    }
    return classes;
  }();

  Model& model_;
  int progress_scale_;
  Weight* first_;
  Weight* hint_;
  Weight* position_;
  Weight* progress_;
  Weight* direction_;
  Weight* activity_;
};

// Where a block's levels are not zero, in coding order.
struct LevelPlaces {
  struct Place {
    uint16_t x;  // A store to a byte could change any variable, for all that a compiler knows.
    uint16_t y;
  };

  const Place* begin() const { return places; }
  const Place* end() const { return places + count; }

  int count;
  Place places[kSuperblock * kSuperblock + 1];
};

// What a symbol above 0 leaves open of a size.
template <class Coder>
int code_size_within(Coder& coder, const SizeDistribution& distribution, int symbol, int size) {
  const int least = distribution.least_size(symbol);
  if (symbol < SizeDistribution::kEscape) return least + code_bits(coder, size - least, distribution.shift);
  return least + code_escape(coder, size - least, distribution.shift + 1);
}

// Returns the symbol and the size, which is at least `least`.
template <class Coder>
[[gnu::always_inline]] inline std::pair<int, int> code_size(Coder& coder, const SizeDistribution& distribution,
                                                            int least, int size) {
  const int symbol =
      coder.template symbol<kSymbolBits>(Coder::kReads ? 0 : distribution.symbol_of(size - least), distribution.starts);
  if (symbol < distribution.exact_symbols) [[likely]] {
    return {symbol, least + symbol};
  }
  // On a copy, so that the coder's address is never taken and it can stay in registers.
  if constexpr (Coder::kReads) {
    Coder copy = coder;
    size = [&]() __attribute__((noinline)) {
      return in_range("level", least + code_size_within(copy, distribution, symbol, 0), 0, kMaxLevel);
    }
    ();
    coder = copy;
  } else {
    code_size_within(coder, distribution, symbol, size - least);
  }
  return {symbol, size};
}

// A reader leaves all levels positive.
template <class Coder>
[[gnu::noinline]] void code_sizes(Coder& given_coder, const Part& part, const Site& site, const Block& block,
                                  Magnitudes& magnitudes, LevelPlaces& places, BlockMatrix& levels) {
  std::conditional_t<Coder::kReads, Coder, Coder&> coder = given_coder;
  const SizeContexts contexts(part, site, block);
  const auto next_states = part.plane.next_states();
  const Matrix matrix = levels.rows(site.rect.width);
  LevelPlaces::Place* next_place = places.places;
  int state = 0;
  int least = 1;
  for (int d = block.last_x + block.last_y; d >= 0; --d) {
    const Diagonal diagonal(site.size(), d);
    const SizeContexts::Three shared = contexts.of_diagonal(d);
    const Weight base = SizeContexts::sum(shared);
    int16_t* const sizes = magnitudes.diagonal(d);
    int pulled = 0;  // The shared weights move by this, once the diagonal is done.
    int lead = 0;    // What the sizes just before, which no context holds, say of the scale.
    const auto code = [&](int x, int at_least, const SizeContexts::Three& own) __attribute__((always_inline)) {
      int32_t& level = matrix[d - x][x];
      const SizeDistribution& distribution =
          kSizeDistributions[scale_of(base + SizeContexts::sum(own) + 3 * pulled + lead)][state & 1];
      const auto [symbol, size] = code_size(coder, distribution, at_least, Coder::kReads ? 0 : magnitude_of(level));
      if constexpr (Coder::kLearns && !Coder::kReads)
        coder.log_size(state & 1, size - at_least, *shared[0], *shared[1], *shared[2], *own[0], *own[1], *own[2]);
      if constexpr (Coder::kLearns) {
        const int pull = distribution.pulls[symbol];
        SizeContexts::add(own, pull);
        pulled += pull;
        lead = (5 * lead >> 3) + 32 * pull;
      }
      if constexpr (Coder::kReads) level = steps_of(size, state & 1);
      sizes[x] = static_cast<int16_t>(std::min(size, 255));
      *next_place = {static_cast<uint16_t>(x), static_cast<uint16_t>(d - x)};
      next_place += int{size != 0};
      state = next_states[state][size & 1];
    };
    int x = diagonal.high;
    if (std::exchange(least, 0) == 1) {
      code(block.last_x, 1, contexts.of_last(block.last_x, block.last_y));
      x = block.last_x - 1;
    }
    for (; x >= diagonal.low; --x) code(x, 0, contexts.of_place(sizes + x, x, d - x));
    SizeContexts::add(shared, pulled);
  }
  places.count = static_cast<int>(next_place - places.places);
  if constexpr (Coder::kReads) given_coder = coder;
}

}  // namespace gfc

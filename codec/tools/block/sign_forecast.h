// Two things tell of a level's sign, once all sizes are known: a picture seldom jumps at a block's side, and an edge
// within the block gives the signs a pattern.
#pragma once

#include "tools/block/block_predictor.h"
#include "tools/block/light_levels.h"

namespace gfc {

// For each frequency along the top or the left side, how the block so far meets the samples beyond that side.
class BlockSide {
 public:
  static constexpr int kMostSteps = 255;

  // Covers `count` frequencies along the side. Axis 0 is the top.
  void measure(int axis, const Part& part, const Rect& rect, ConstSamples prediction, const Basis& along,
               const Basis& inwards, int count, int count_inwards);

  // What a coefficient of so many steps adds at the side.
  int share(int inwards, int steps) const { return steps * reaches_[inwards] >> 6; }
  void expect(int along, int share) { doubts_[along] += int64_t{share} * share; }

  // In 1/256, how far the side speaks for a positive sign. Each expected share is asked for once.
  int clue(int along, int share) {
    const int64_t gap = gaps_[along];
    const int64_t doubt = doubts_[along] -= int64_t{share} * share;
    return static_cast<int>(512 * share * gap / (doubt + (gap * gap >> 2)));
  }

  void settle(int along, int signed_share) { gaps_[along] -= signed_share; }

 private:
  int gaps_[kSuperblock];  // In 1/64 of a step.
  int64_t doubts_[kSuperblock];
  int reaches_[kSuperblock];
};

struct SignForecast {
  SignForecast(const Part& part, const Site& site, const Block& block, ConstSamples prediction, const PathOffer& offer,
               const LevelPlaces& places, const BlockMatrix& levels);

  BlockSide top;
  BlockSide left;
};

// How the signs so far went with those of their neighbours.
class SignTrends {
 public:
  using Lanes = int16_t __attribute__((vector_size(16)));

  // Those of kSignNeighbours, around a place in the Magnitudes.
  static Lanes around(const int16_t* place) {
    const Window<const int16_t> m{place, Magnitudes::kStride};
    return Lanes{m[1][-1], m[1][0], m[1][1], m[1][2], m[2][0], m[2][1], m[2][2], m[0][1]};
  }

  // In 1/256, how far they speak for a positive sign.
  int clue(Lanes neighbours, int weight) const {
    const auto trends = std::bit_cast<std::array<int16_t, 8>>(trends_);
    const auto values = std::bit_cast<std::array<int16_t, 8>>(neighbours);
    int sum = 0;
#pragma GCC unroll 1  // It then becomes one instruction.
    for (size_t i = 0; i < trends.size(); ++i) sum += trends[i] * values[i];
    return sum * ((weight << 15) / energy_) >> 10;
  }

  void note(Lanes neighbours, int signed_weight) {
    if (energy_ >= kMostEnergy) return;
    trends_ += neighbours * static_cast<int16_t>(signed_weight);
    energy_ += signed_weight * signed_weight;
  }

 private:
  static constexpr int kMostEnergy = 1 << 14;  // It keeps the trends within their lanes.

  Lanes trends_{kSignTrends[0], kSignTrends[1], kSignTrends[2], kSignTrends[3],
                kSignTrends[4], kSignTrends[5], kSignTrends[6], kSignTrends[7]};
  int energy_ = 54;
};

// It puts signed weights in place of the magnitudes.
template <class Coder>
[[gnu::noinline]] void code_predicted_signs(Coder& given_coder, SignForecast& forecast, Weight (&changes)[2],
                                            Magnitudes& magnitudes, const LevelPlaces& places, Matrix levels) {
  constexpr int kUsualGain = 40000;
  constexpr int kMostGain = 1 << 17;
  constexpr int kMostClue = 2047;
  std::conditional_t<Coder::kReads, Coder, Coder&> coder = given_coder;
  SignTrends trends;
  int gains[2] = {kUsualGain + static_cast<int>(changes[0]), kUsualGain + static_cast<int>(changes[1])};
  int slopes[2] = {};
  for (const auto [x, y] : places) {
    const int steps = std::abs(levels[y][x]);
    const int weight = std::min(steps + 2, 5);
    const int of_top = forecast.top.share(y, std::min(steps, BlockSide::kMostSteps));
    const int of_left = forecast.left.share(x, std::min(steps, BlockSide::kMostSteps));
    int16_t* const place = magnitudes.diagonal(x + y) + x;
    const SignTrends::Lanes neighbours = SignTrends::around(place);
    const int clues[2] = {
        std::clamp(forecast.top.clue(x, of_top) + forecast.left.clue(y, of_left), -kMostClue, kMostClue),
        trends.clue(neighbours, weight)};
    const int probability = kSquash[squash_index(-((gains[0] >> 8) * clues[0] + (gains[1] >> 8) * clues[1]))];
    const int negative = -static_cast<int>(coder.weighed_bin(levels[y][x] < 0, probability));
    const auto with_sign = [&](int value) { return (value ^ negative) - negative; };
    const int error = (probability - (negative & 1 << kProbabilityBits)) >> 8;
    for (int i = 0; i < 2; ++i) slopes[i] += error * clues[i] >> 8;
    levels[y][x] = with_sign(steps);
    *place = static_cast<int16_t>(with_sign(weight));
    trends.note(neighbours, with_sign(weight));
    forecast.top.settle(x, with_sign(of_top));
    forecast.left.settle(y, with_sign(of_left));
  }
  for (int i = 0; i < 2; ++i) changes[i] = std::clamp(gains[i] + slopes[i], 0, kMostGain) - kUsualGain;
  if constexpr (Coder::kReads) given_coder = coder;
}

}  // namespace gfc

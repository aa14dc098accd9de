// The learned model of a block's levels. For each diagonal, a small neural network looks at the levels before it and at
// the samples around the block. It gives the logits of the magnitudes, and weighs the evidence for each sign.
#pragma once

#include "kernels/network_kernels.h"
#include "tools/block/block_predictor.h"
#include "tools/block/levels.h"

namespace gfc {

// 16 * log2(1 + magnitude), with straight lines between the powers of two, as a network's value.
constexpr int size_of(int magnitude) {
  const int octave = floor_log2(magnitude + 1);
  return std::min(16 * octave + (16 * (magnitude + 1) >> octave) - 16, kMaxValue);
}

class LevelForecast {
 public:
  static constexpr int kSharedWords = 6;
  static constexpr int kOwnWords = 10;
  // The outputs: a logit for each quantiser and bin, the slope of each bin's logit, and the weights of the clues.
  static constexpr int kLogits = 6;
  static constexpr int kSlopeCount = 5;
  static constexpr int kFirstSlope = 2 * kLogits;
  static constexpr int kFirstClue = kFirstSlope + kSlopeCount;
  static constexpr int kClueCount = kDenseWidth - kFirstClue;
  // In a logit's unit: what one step of an output is worth, or that times `lead`, or times a clue and the level's size.
  static constexpr int kLogitUnit = 5461;
  static constexpr int kSlopeUnit = 32;
  static constexpr int kClueUnit = 2;

  using Clues = std::array<int, kClueCount>;

  LevelForecast(const Part& part, const Site& site, const Block& block, ConstSamples prediction,
                const PathOffer& offer);

  // Diagonals come in falling order. The calls below are for the latest, whose columns fall from `high` to `low`.
  void start_diagonal(int diagonal, int low, int high);
  void run_network();
  std::array<Word, kSharedWords + kOwnWords> inputs(int x) const;

  // The sizes just before it on its own diagonal, which the network has not seen.
  int lead(int x) const { return 2 * row(0).sizes[kPad + x + 1] + row(0).sizes[kPad + x + 2]; }

  static int magnitude_logit(const DenseValues& outputs, int lead, int quantiser, int bin) {
    return kLogitUnit * (outputs[kLogits * quantiser + std::min(bin, kLogits - 1)] - kMiddleValue) +
           kSlopeUnit * lead * (outputs[kFirstSlope + std::min(bin, kSlopeCount - 1)] - kMiddleValue);
  }

  // Of a negative sign.
  static int sign_logit(const DenseValues& outputs, const Clues& clues, int size) {
    int sum = 0;
    for (int i = 0; i < kClueCount; ++i) sum += (outputs[kFirstClue + i] - kMiddleValue) * clues[i];
    return kClueUnit * size * sum;
  }

  const DenseValues& outputs(int x) const { return outputs_[x - low_]; }
  int escape_bits(int x) const;

  // Signed values, each of which speaks for or against a level's sign.
  Clues clues(int x) const {
    const auto near = [&](int dx, int dy) { return row(dx + dy).values[kPad + x + dx]; };
    const auto& top = sides_[0].words[x];
    const auto& left = sides_[1].words[diagonal_ - x];
    return {near(1, 0),
            near(0, 1),
            near(2, 0),
            near(0, 2),
            near(1, 1),
            near(1, -1),
            near(2, -1),
            near(-1, 2),
            top[0] - kMiddleValue,
            top[1] - kMiddleValue,
            top[2] - kMiddleValue,
            left[0] - kMiddleValue,
            left[1] - kMiddleValue,
            left[2] - kMiddleValue,
            is_chroma_ ? guide_words_[x][1] - kMiddleValue : 0};
  }

  // `value` is the coefficient in steps, and is not 0.
  void note(int x, int value, const Clues& clues);
  // For every level, last of all.
  void finish(int x) {
    const int size = row(0).sizes[kPad + x];
    const uint8_t* blur = row(1).blur + kPad + x;
    rows_[diagonal_ % kRows].blur[kPad + x] = static_cast<uint8_t>((3 * (blur[0] + blur[1]) + 2 * size + 4) >> 3);
    for (uint8_t* mean : {&sides_[0].words[x][3], &sides_[1].words[diagonal_ - x][3]})
      *mean = static_cast<uint8_t>((3 * *mean + size + 1) >> 2);
  }

 private:
  static constexpr int kPad = 4;
  static constexpr int kRows = 8;
  static constexpr int kTrends = 6;
  using Bytes4 = std::array<uint8_t, kWordValues>;

  // One diagonal, by column.
  struct Row {
    uint8_t sizes[kSuperblock + 2 * kPad];
    uint8_t blur[kSuperblock + 2 * kPad];
    int8_t values[kSuperblock + 2 * kPad];
  };

  // For each frequency along the top or the left side, how the block so far meets the samples beyond that side.
  struct Side {
    const Basis* inwards;
    int gaps[kSuperblock];    // In 1/64 of a step, from the block's first line to the line beyond it.
    int slopes[kSuperblock];  // Likewise from its first line to its second.
    Bytes4 words[kSuperblock];
  };

  const Row& row(int back) const { return rows_[static_cast<unsigned>(diagonal_ + back) % kRows]; }
  void measure_side(int axis, const Part& part, ConstSamples prediction, const Basis& along, int count);
  std::array<DenseSource, kOwnWords> sources() const;

  const Site& site_;
  bool is_chroma_;
  int last_diagonal_;
  int diagonal_ = 0;
  int low_ = 0;
  int high_ = 0;
  int energy_ = 0;
  int trends_[kTrends] = {};  // How the values so far went with the first clues.
  Word shared_[kSharedWords];
  Row rows_[kRows];
  Side sides_[2];
  Bytes4 guide_words_[kSuperblock];
  alignas(64) DenseValues outputs_[kSuperblock];
  GuideSpectrum guide_;
};

// The twin of code_levels.
template <class Coder>
void code_forecast_levels(Coder& coder, const Part& part, const Site& site, Block& block, ConstSamples prediction,
                          const PathOffer& offer, BlockMatrix& levels) {
  const int last_diagonal = code_last(coder, part, site, block);
  LevelForecast forecast(part, site, block, prediction, offer);
  auto& magnitude_bias = part.model.magnitude_bias[part.plane.is_chroma()];
  auto& sign_bias = part.model.sign_bias[part.plane.is_chroma()];
  const auto steered = [&](bool value, int logit, Weight(&biases)[16], int shift) {
    return coder.steered_bin(value, logit, biases[std::clamp(logit >> shift, -8, 7) + 8]);
  };
  int state = 0;
  int least = 1;
  for (int d = last_diagonal; d >= 0; --d) {
    const Diagonal diagonal(site.size(), d);
    const int high = d == last_diagonal ? block.last_x : diagonal.high;
    forecast.start_diagonal(d, diagonal.low, high);
    forecast.run_network();
    for (int x = high; x >= diagonal.low; --x) {
      int32_t& level = levels.rows(site.rect.width)[d - x][x];
      const int wanted = Coder::kReads ? 0 : level;
      const DenseValues& outputs = forecast.outputs(x);
      const int lead = forecast.lead(x);
      int magnitude = std::exchange(least, 0);
      while (magnitude < kUnaryLevels &&
             steered(std::abs(wanted) > magnitude, LevelForecast::magnitude_logit(outputs, lead, state & 1, magnitude),
                     magnitude_bias[magnitude], 15))
        ++magnitude;
      if (magnitude == kUnaryLevels) {
        magnitude += code_escape(coder, std::abs(wanted) - kUnaryLevels, forecast.escape_bits(x));
        in_range("level", magnitude, 0, kMaxLevel);
      }
      level = 0;
      if (magnitude != 0) {
        const int value = 2 * magnitude - (state & 1);
        const LevelForecast::Clues clues = forecast.clues(x);
        const int logit = LevelForecast::sign_logit(outputs, clues, size_of(value));
        const int sign = 1 - 2 * static_cast<int>(steered(wanted < 0, logit, sign_bias, 14));
        level = sign * magnitude;
        forecast.note(x, sign * value, clues);
      }
      forecast.finish(x);
      state = kWideNextState[state][magnitude & 1];
    }
  }
}

}  // namespace gfc

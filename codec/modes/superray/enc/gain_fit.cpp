#include "modes/superray/enc/gain_fit.h"

#include <cmath>
#include <numeric>

namespace gfc::superray {
namespace {

// The weighted products of one zone's predictors with each other and, last, with the error that the expected gains
// leave.
using Moments = std::array<std::array<float, kPredictors + 1>, kPredictors>;

// Moves each gain from the expected one as far as the bits that it saves pay for.
void improve_gains(const Moments& moments, int count, ZoneGains& gains) {
  constexpr float kUnit = 1.0F / (1 << kGainBits);
  constexpr float kBitsPerVariance = 0.72F;  // 1 / (2 ln 2)
  const ZoneGains expected = gains;
  for (int round = 0; round < count; ++round) {
    for (int p = 0; p < count; ++p) {
      float pull = moments[p][kPredictors];
      for (int q = 0; q < count; ++q)
        pull -= q == p ? 0 : moments[p][q] * kUnit * static_cast<float>(gains[q] - expected[q]);
      const float ideal = std::clamp<float>(pull / (moments[p][p] + 1) / kUnit, -2 * kMaxGain, 2 * kMaxGain);
      const int last = std::clamp(expected[p] + static_cast<int>(std::lround(ideal)), -kMaxGain, kMaxGain);
      float best = 0;
      gains[p] = expected[p];
      for (int gain = last; gain != expected[p]; gain += last < expected[p] ? 1 : -1) {
        const float change = kUnit * static_cast<float>(gain - expected[p]);
        const float price = 2 + 2 * std::log2(std::abs(change) / kUnit);
        const float saving = kBitsPerVariance * change * (2 * pull - change * moments[p][p]) - price;
        if (saving <= best) continue;
        best = saving;
        gains[p] = gain;
      }
    }
  }
}

using Columns = std::array<float, kMaxNodes>;

// An error counts against the variance of those at like frequencies.
void weigh_row(const Plane<float>& errors, int row, const LatticeBasis::Neighbours& around, Columns& weights) {
  const float* rows[] = {errors[row], errors[around[0]], errors[around[1]], errors[around[2]], errors[around[3]]};
  for (int c = 0, width = errors.width(); c < width; ++c) {
    float squares = 0;
    for (const float* values : rows) squares += values[c] * values[c];
    weights[c] = 1 / (1 + squares / std::size(rows));
  }
}

}  // namespace

void fit_gains(const Block& block, const BlockCoder& coder, const Plane<float>& errors, Gains& gains) {
  const int count = coder.predictor_count();
  const int width = block.width();
  const float per_step = 16.0F / static_cast<float>(coder.step());
  for (int r = 0; r < block.height();) {
    // Each column has its own sums until the zones end, so that the loops need no reduction.
    const RowZones zones(block, r);
    Columns sums[kPredictors][kPredictors + 1];
    for (auto& products : sums) {
      for (Columns& columns : products) std::fill_n(columns.begin(), width, 0.0F);
    }
    for (; r < block.height() && RowZones(block, r).first == zones.first; ++r) {
      Columns weights;
      Columns terms[kPredictors];
      weigh_row(errors, r, block.down->vectors[r].around, weights);
      for (int p = 0; p < count; ++p) {
        const int32_t* predictor = coder.predictor(p)[r];
        const float* error = errors[r];
        for (int c = 0; c < width; ++c) {
          terms[p][c] = per_step * static_cast<float>(predictor[c]);
          sums[p][kPredictors][c] += weights[c] * terms[p][c] * error[c];
        }
        for (int q = 0; q <= p; ++q) {
          for (int c = 0; c < width; ++c) sums[p][q][c] += weights[c] * terms[p][c] * terms[q][c];
        }
      }
    }
    const auto improve = [&](int zone, int from, int to) {
      const auto total = [&](const Columns& columns) {
        return std::reduce(columns.begin() + from, columns.begin() + to);
      };
      Moments moments{};
      for (int p = 0; p < count; ++p) {
        moments[p][kPredictors] = total(sums[p][kPredictors]);
        for (int q = 0; q <= p; ++q) moments[p][q] = moments[q][p] = total(sums[p][q]);
      }
      improve_gains(moments, count, gains[zone]);
    };
    improve(zones.first, 0, zones.split);
    if (zones.split < width) improve(zones.first + 1, zones.split, width);
  }
}

}  // namespace gfc::superray

#include <cmath>

#include "kernels/enc/trellis_kernels.h"

namespace gfc {
namespace {

// Linear between the powers of two.
float rough_log2(float value) { return static_cast<float>(std::bit_cast<int32_t>(value)) * 0x1p-23F - 127; }

// Of a 0 and of a 1.
std::array<float, 2> bin_bits(int32_t logit) {
  const float lead = static_cast<float>(logit) * kBitsPerLogit;
  float power = 1 + std::abs(lead) * (Softplus::kSlope + std::abs(lead) * Softplus::kBend);
  for (int i = 0; i < 3; ++i) power *= power;
  const float zero = std::max(lead, 0.0F) + 1 / (Softplus::kBase + (1 - Softplus::kBase) * power);
  return {zero, zero - lead};
}

void price_levels(LevelRun& run, int count, float error_weight, Window<int32_t> magnitudes) {
  for (int i = 0; i < count; ++i) {
    const float size = run.sizes[i];
    const float span = std::max(static_cast<float>(run.close_sums[i]) / 24, 2.0F);
    for (int q = 0; q < 2; ++q) {
      std::array<float, 2> bins[5];
      for (int bin = 0; bin < 5; ++bin) bins[bin] = bin_bits(bin < 4 ? run.logits[q][i][bin] : run.later_logits[i]);
      const int below = static_cast<int>((size + static_cast<float>(q)) / 2);
      for (int magnitude : {below, below + 1}) {
        const auto value = static_cast<float>(2 * magnitude - q);
        float cost = 1 + value * (value - 2 * size) * error_weight;
        for (int bin = 0; bin < std::min(magnitude, kUnaryLevels); ++bin) cost += bins[std::min(bin, 4)][1];
        cost += magnitude < kUnaryLevels
                    ? bins[std::min(magnitude, 4)][0]
                    : 2 * rough_log2(static_cast<float>(magnitude - kUnaryLevels) + span) - rough_log2(span) + 0.5F;
        const int branch = 2 * q + magnitude % 2;
        if (magnitude % 2 == 0 && (magnitude == 0 || bins[0][0] <= cost)) {
          magnitude = 0;
          cost = bins[0][0];
        }
        run.costs[branch][i] = cost;
        magnitudes[branch][i] = magnitude;
      }
    }
  }
}

template <class Bits, size_t kStates>
void advance(const int (&next)[kStates][2], float* costs, const LevelRun& run, int first, int count, Bits* odd) {
  for (int i = 0; i < count; ++i) {
    float ways[2][kStates];
    for (size_t state = 0; state < kStates; ++state) {
      for (int parity = 0; parity < 2; ++parity)
        ways[parity][next[state][parity]] = costs[state] + run.costs[2 * (state & 1) + parity][first + i];
    }
    odd[i] = 0;
    for (size_t state = 0; state < kStates; ++state) {
      costs[state] = std::min(ways[0][state], ways[1][state]);
      odd[i] |= static_cast<Bits>(ways[1][state] < ways[0][state]) << state;
    }
  }
}

void advance_states(float* costs, const LevelRun& run, int first, int count, uint8_t* odd) {
  advance(kNextState, costs, run, first, count, odd);
}

void advance_wide_states(float* costs, const LevelRun& run, int first, int count, uint64_t* odd) {
  advance(kWideNextState, costs, run, first, count, odd);
}

void add_diagonal_gains(const float* values, Size size, float slope, float base, float* sums) {
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x, ++values) sums[x + y] += std::max(*values * *values * slope - base, 0.0F);
  }
}

}  // namespace

GFC_PLAIN_KERNELS(TrellisKernels, GFC_TRELLIS_KERNELS)

}  // namespace gfc

#include <algorithm>

#include "modes/superray/kernels.h"

namespace gfc::superray {
namespace {

void foretell(const ClueRows& rows, const Weights& first, const Weights& second, Run& run) {
  for (int lane = 0; lane < run.count; ++lane) {
    const int c = run.first + lane;
    const auto total = [&](const auto& some) {
      int sum = 0;
      for (const int32_t* row : some) sum += row[c];
      return sum;
    };
    const int clues[kClues] = {
        (rows.above[0][c] + rows.above[1][c]) >> 1,
        total(rows.above) * 43 >> 8,
        total(rows.above_forecasts) >> 1,
        rows.history[c] >> 4,
        rows.usual[c] >> 4,
        total(rows.earlier_around) >> 2,
        rows.others[0][c],
        rows.others[1][c],
        rows.others[2][c],
        rows.others[3][c],
        rows.others[4][c],
        rows.others[5][c],
        run.tier,
    };
    const int centre = coarse_log(((clues[1] + clues[2] + clues[3] + run.tier) >> 2) + kSizeFloor);
    int sum = run.bias;
    for (int i = 0; i < kTerms; ++i) {
      run.terms[i][lane] = i < kClues ? coarse_log(clues[i] + kSizeFloor) - centre : run.hints[i - kClues];
      sum += run.terms[i][lane] * ((first[i] + second[i]) >> 12);
    }
    run.scales[lane] = std::clamp(centre + 4 * 256 + (sum >> 8), 0, kScales - 1);
    run.forecasts[lane] = coarse_exp(run.scales[lane]);
  }
}

int learn(const Run& run, int shift, Weights& first, Weights& second) {
  Weights slopes{};
  int errors = 0;
  for (int lane = 0; lane < run.count; ++lane) {
    const int forecast = run.forecasts[lane];
    const int error = std::min((16 * run.sizes[lane] - forecast) >> (floor_log2(forecast + 256) - 8), kMaxError);
    for (int i = 0; i < kTerms; ++i) slopes[i] += run.terms[i][lane] * error;
    errors += error;
  }
  for (int i = 0; i < kTerms; ++i) {
    first[i] = std::clamp(first[i] + round_shift(slopes[i], shift), -kMaxWeight, kMaxWeight);
    second[i] = std::clamp(second[i] + round_shift(slopes[i], shift), -kMaxWeight, kMaxWeight);
  }
  return errors;
}

}  // namespace

GFC_PLAIN_KERNELS(Kernels, GFC_SCALE_KERNELS)

}  // namespace gfc::superray

#include "tools/fast/enc/weight_fit.h"

#include <cmath>

#include "tools/block/enc/least_squares.h"
#include "tools/fast/enc/kernels.h"

namespace gfc::fast {
namespace {

constexpr int kMaxTerms = round_up(kMaxWeights + 1, 4);
constexpr int kMargin = 2;

int row_step(int effort, int weights) { return effort <= 2 ? 4 : effort <= 5 && weights > 20 ? 2 : 1; }

Weights rounded_weights(const Moments& moments, int samples, int effort) {
  constexpr double kUnit = 1.0 / (1 << kWeightBits);
  Weights weights{};
  const Eigen::VectorXd real = best_real_filter(moments);
  if (effort < 7) {
    for (int i = 0; i < real.size(); ++i)
      weights[i] = std::isfinite(real[i])
                       ? static_cast<int>(std::lround(std::clamp<double>(real[i] / kUnit, -kMaxWeight, kMaxWeight)))
                       : 0;
    return weights;
  }
  const Eigen::Index target = real.size();
  const double error = std::max(moments(target, target) - real.dot(moments.col(target).head(target)), 0.0);
  const auto bits = [](int /*index*/, int weight) {
    return static_cast<float>(number_bits(folded(weight), kWeightOrder));
  };
  std::ranges::copy(fit_filter(moments, 1.4 * error / samples + 1e-3, {kUnit, kMaxWeight, bits}).coefficients,
                    weights.begin());
  return weights;
}

}  // namespace

WeightFit::WeightFit(int side, int effort)
    : effort_(effort),
      values_(round_up(side, 16), side, kMargin),
      medians_(round_up(side, 16), side, kMargin),
      terms_(std::make_unique_for_overwrite<Term[]>(kMaxTerms)) {}

void WeightFit::take_values(TileCoder& coder) {
  for (int y = 0; y < coder.area().height; ++y) {
    const int32_t* const words = coder.words()[y];
    std::transform(words, words + coder.area().width, values_[y],
                   [](int32_t word) { return static_cast<int16_t>(value_in(word)); });
  }
}

// Samples count less where the errors are large, since bits grow only with their logarithm. Those that lack a neighbour
// do not count. It also sets the row's medians.
void WeightFit::weigh_row(int y, int width, Window<const int32_t> words, float* gains) {
  const int16_t* const row = values_[y];
  const int16_t* const above = values_[y - 1];
  const int32_t* const own_words = words[y];
  const int32_t* const words_above = words[y - 1];
  int16_t* const medians = medians_[y];
  for (int x = 2; x < width - 1; ++x) {
    const int16_t low = std::min(row[x - 1], above[x]);
    const int16_t high = std::max(row[x - 1], above[x]);
    medians[x] = static_cast<int16_t>(low + high - std::min(std::max(above[x - 1], low), high));
  }
  for (int x = 2; x < width - 1; ++x) {
    const auto slope = [&](int value) { return std::abs(value - above[x]); };
    const auto activity =
        static_cast<float>(4 + slope(row[x]) + slope(row[x - 1]) + slope(above[x - 1]) + slope(above[x + 1]));
    const int32_t near = own_words[x] | own_words[x - 1] | words_above[x - 1] | words_above[x] | words_above[x + 1];
    gains[x] = static_cast<float>(~near >> kErrorBits & 1) / std::sqrt(activity);
  }
}

Weights WeightFit::fit(TileCoder& coder) {
  const Rect& area = coder.area();
  take_values(coder);
  const auto count = kOwnTaps + static_cast<int>(coder.taps().size());
  const int step = row_step(effort_, count);
  const int width = round_up(area.width, 16);
  const int terms = round_up(count + 1, 4);
  const auto weigh = fast_search_kernels().weigh_differences;
  std::fill(terms_.get() + count + 1, terms_.get() + terms, Term{});
  Plane<double> sums(terms, terms);
  for (int top = 2; top < area.height; top += kBatch / width * step) {
    const int rows = std::min(kBatch / width, ceil_div(area.height - top, step));
    alignas(Term) std::array<float, kBatch> gains{};
    for (int i = 0; i < rows; ++i) weigh_row(top + i * step, area.width, coder.words(), &gains[i * width]);
    int term = 0;
    const auto add = [&](Window<const int16_t> plus, const int16_t* minus) {
      weigh({plus[top], plus.stride * step}, minus + top * plus.stride, gains.data(), terms_[term++].values, width,
            rows);
    };
    const int16_t* const north = values_[-1];
    for (const auto& [x, y] : {std::pair(-1, 0), {-1, -1}, {1, -1}, {-2, 0}, {0, -2}}) add(values_.at(x, y), north);
    add(medians_.at(0, 0), north);
    for (const TileCoder::Tap& tap : coder.taps()) add({tap.plus, coder.guide().stride}, tap.minus);
    add(values_.at(0, 0), north);
    search_kernels().add_gram({terms_[0].values, sizeof(Term) / sizeof(float)}, {rows * width, terms}, sums.at(0, 0));
  }
  Moments moments = Moments::NullaryExpr(count + 1, count + 1, [&](Eigen::Index i, Eigen::Index j) {
    return sums[static_cast<int>(std::max(i, j))][std::min(i, j)];
  });
  // Small weights cost fewer bits.
  moments.diagonal().head(count).array() += 1;
  return rounded_weights(moments, area.area(), effort_);
}

}  // namespace gfc::fast

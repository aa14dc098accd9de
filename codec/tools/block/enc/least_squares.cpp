#include "tools/block/enc/least_squares.h"

#include <Eigen/Cholesky>
#include <cmath>

namespace gfc {
namespace {

// Larger coefficients cost more, which also picks the smallest among filters that do the same.
constexpr double kBitsPerSquare = 0.002;

// Features may be equal or absent, and their sums were rounded.
Eigen::MatrixXd regularised(const Moments& moments, double ridge) {
  const Eigen::Index n = moments.rows() - 1;
  Eigen::MatrixXd gram = moments.topLeftCorner(n, n);
  gram.diagonal() = gram.diagonal().array() * (1 + 1e-5) + ridge + 1e-3;
  return gram;
}

// Fixes one coefficient at a time, and lets those still free make up for it: first all that are cheaper as
// zeros, then the rest, each at its nearest integer.
std::vector<int> round_in_turn(const Eigen::MatrixXd& gram, const Eigen::VectorXd& correlation,
                               const CoefficientCode& code) {
  const auto n = static_cast<int>(gram.rows());
  Eigen::MatrixXd inverse = gram.llt().solve(Eigen::MatrixXd::Identity(n, n));
  Eigen::VectorXd real = inverse * correlation;
  std::vector<int> result(n);
  std::vector<int> free(n);
  std::vector<float> bits_of_one(n);
  for (int i = 0; i < n; ++i) {
    free[i] = i;
    bits_of_one[i] = (code.bits(i, 1) + code.bits(i, -1)) / 2 - code.bits(i, 0);
  }
  const auto loss_as_zero = [&](int i) {
    return real[i] * real[i] / inverse(i, i) - bits_of_one[i] - 1.5 * std::log2(std::max(std::abs(real[i]), 1.0));
  };
  while (!free.empty()) {
    auto chosen =
        std::min_element(free.begin(), free.end(), [&](int a, int b) { return loss_as_zero(a) < loss_as_zero(b); });
    if (loss_as_zero(*chosen) > 0) {
      chosen = std::min_element(free.begin(), free.end(), [&](int a, int b) { return inverse(a, a) < inverse(b, b); });
      result[*chosen] = static_cast<int>(std::lround(std::clamp<double>(real[*chosen], -code.limit, code.limit)));
    }
    const int i = *chosen;
    free.erase(chosen);
    const Eigen::VectorXd column = inverse.col(i);
    real -= column * ((real[i] - result[i]) / column[i]);
    for (const int j : free) inverse.col(j) -= column * (column[j] / column[i]);
  }
  return result;
}

}  // namespace

MomentSums::MomentSums(int terms)
    : terms_(terms),
      batch_(std::make_unique_for_overwrite<Row[]>(round_up(terms, 4))),
      sums_(round_up(terms, 4), round_up(terms, 4)) {
  std::fill(batch_.get() + terms, batch_.get() + sums_.height(), Row{});
}

void MomentSums::add(std::span<const Difference> terms, const Rect& rect, float weight) {
  if (filled_ + rect.area() > kBatch) flush();
  search_kernels().gather_terms(terms, rect, std::sqrt(weight), batch().at(filled_, 0));
  filled_ += rect.area();
}

void MomentSums::flush() {
  if (filled_ > 0) search_kernels().add_gram(batch(), {filled_, sums_.height()}, sums_.at(0, 0));
  filled_ = 0;
}

Moments MomentSums::finish() {
  flush();
  return Moments::NullaryExpr(terms_, terms_, [&](Eigen::Index i, Eigen::Index j) {
    return sums_[static_cast<int>(std::max(i, j))][std::min(i, j)];
  });
}

FittedFilter fit_filter(const Moments& moments, double lambda, const CoefficientCode& code) {
  const auto n = static_cast<int>(moments.rows() - 1);
  const double square = code.unit * code.unit / lambda;
  const Eigen::MatrixXd gram = regularised(moments, kBitsPerSquare / square) * square;
  const Eigen::VectorXd correlation = moments.col(n).head(n) * (code.unit / lambda);
  FittedFilter filter{round_in_turn(gram, correlation, code), 0};
  std::vector<int>& values = filter.coefficients;

  const auto as_vector = [&] { return Eigen::Map<const Eigen::VectorXi>(values.data(), n).cast<double>().eval(); };
  Eigen::VectorXd slope = gram * as_vector() - correlation;
  for (int round = 0; round < 2; ++round) {
    for (int i = 0; i < n; ++i) {
      for (const int change : {-1, 1}) {
        if (std::abs(values[i] + change) > code.limit) continue;
        if (2 * change * slope[i] + gram(i, i) + code.bits(i, values[i] + change) >= code.bits(i, values[i])) continue;
        values[i] += change;
        slope += change * gram.col(i);
      }
    }
  }
  filter.cost = moments(n, n) / lambda + as_vector().dot(slope - correlation);
  for (int i = 0; i < n; ++i) filter.cost += code.bits(i, values[i]);
  return filter;
}

Eigen::VectorXd best_real_filter(const Moments& moments) {
  const Eigen::Index n = moments.rows() - 1;
  return regularised(moments, 0).llt().solve(moments.col(n).head(n));
}

}  // namespace gfc

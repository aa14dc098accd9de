#include "tools/views/enc/reference_pruning.h"

#include <Eigen/Cholesky>

namespace gfc {
namespace {

// In bits for a coefficient of 1. Features may be equal or absent.
constexpr double kRidge = 0.01;
constexpr double kBitsPerCoefficient = 2;

// The best real filter, from which features can be taken without solving it anew.
class Solution {
 public:
  Solution(const Moments& moments, double lambda) {
    const Eigen::Index n = moments.rows() - 1;
    Eigen::MatrixXd gram = moments.topLeftCorner(n, n) / lambda;
    gram.diagonal() = gram.diagonal().array() * (1 + 1e-5) + kRidge;
    inverse_ = gram.llt().solve(Eigen::MatrixXd::Identity(n, n));
    filter_ = inverse_ * moments.col(n).head(n) / lambda;
  }

  // In bits, where the other features make up for the range as well as they can.
  double worth_of(FeatureRange range) const {
    const Eigen::VectorXd part = filter_.segment(range.first, range.count);
    const Eigen::MatrixXd block = inverse_.block(range.first, range.first, range.count, range.count);
    return std::max(part.dot(block.llt().solve(part)) - kBitsPerCoefficient * range.count, 0.0);
  }

  void remove(FeatureRange range) {
    for (int i = range.first; i < range.first + range.count; ++i) {
      const Eigen::VectorXd column = inverse_.col(i);
      filter_ -= column * (filter_[i] / column[i]);
      inverse_ -= column * (column.transpose() / column[i]);
    }
  }

 private:
  Eigen::MatrixXd inverse_;
  Eigen::VectorXd filter_;
};

}  // namespace

void prune_references(std::span<Moments> filters, std::vector<FeatureRange> ranges, double lambda, double price) {
  if (ranges.empty() || price <= 0) return;
  std::vector<Solution> solutions;
  for (const Moments& moments : filters) solutions.emplace_back(moments, lambda);
  const auto worth_of = [&](FeatureRange range) {
    double worth = 0;
    for (const Solution& solution : solutions) worth += solution.worth_of(range);
    return worth;
  };
  while (!ranges.empty()) {
    const auto least = std::ranges::min_element(ranges, {}, worth_of);
    if (worth_of(*least) > price) break;
    for (Solution& solution : solutions) solution.remove(*least);
    for (Moments& moments : filters) {
      moments.middleRows(least->first, least->count).setZero();
      moments.middleCols(least->first, least->count).setZero();
    }
    ranges.erase(least);
  }
}

}  // namespace gfc

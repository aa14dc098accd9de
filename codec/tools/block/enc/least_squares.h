// Fitting the filters that the encoder sends.
#pragma once

#include <Eigen/Core>
#include <functional>
#include <span>
#include <vector>

#include "kernels/enc/search_kernels.h"

namespace gfc {

// The sums of products of features and, in the last row and column, of the target.
using Moments = Eigen::MatrixXd;

class MomentSums {
 public:
  // `terms` counts the target.
  explicit MomentSums(int terms);

  // Adds at most a superblock's width of one row of cells.
  void add(std::span<const Difference> terms, const Rect& rect, float weight = 1);
  Moments finish();

 private:
  static constexpr int kBatch = 512;

  // The padding keeps the rows from meeting in the cache.
  struct alignas(64) Row {
    float values[kBatch + 16];
  };

  Window<float> batch() { return {batch_[0].values, sizeof(Row) / sizeof(float)}; }
  void flush();

  int terms_;
  int filled_ = 0;
  std::unique_ptr<Row[]> batch_;
  Plane<double> sums_;
};

struct FittedFilter {
  std::vector<int> coefficients;
  double cost = 0;  // Bits plus squared error / lambda.
};

// How coefficients are sent: each is an integer of at most `limit` times `unit`, and takes bits(index, value).
struct CoefficientCode {
  double unit;
  int limit;
  std::function<float(int, int)> bits;
};

// A fit to one row in `sparsity` takes some of its noise for gain, so its bits must count for more.
inline double sparse_lambda(double lambda, int sparsity) { return lambda * (1 + 0.3 * (sparsity - 1)); }

// The integer filter with the lowest cost that a greedy search finds.
FittedFilter fit_filter(const Moments& moments, double lambda, const CoefficientCode& code);

Eigen::VectorXd best_real_filter(const Moments& moments);

}  // namespace gfc

// Fitting the filters that the encoder sends.
#pragma once

#include <Eigen/Core>
#include <functional>
#include <span>
#include <vector>

#include "kernels/kernels.h"

namespace gfc {

// The sums of products of features and, in the last row and column, of the target.
using Moments = Eigen::MatrixXd;

// A feature or target: the difference of two planes.
struct Difference {
  ConstSamples plus;
  ConstSamples minus;
};

class MomentSums {
 public:
  // `terms` counts the target.
  explicit MomentSums(int terms);

  // Adds a rectangle of at most 256 samples, whose sides are multiples of 4.
  void add(std::span<const Difference> terms, const Rect& rect, float weight = 1);
  Moments finish();

 private:
  void flush();

  int terms_;
  int filled_ = 0;
  Plane<float> batch_;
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

// The integer filter with the lowest cost that a greedy search finds.
FittedFilter fit_filter(const Moments& moments, double lambda, const CoefficientCode& code);

// The squared error that the best real filter leaves.
double least_error(const Moments& moments);

}  // namespace gfc

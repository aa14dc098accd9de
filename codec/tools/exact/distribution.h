#pragma once

#include <algorithm>
#include <array>
#include <cstdlib>

#include "tools/exact/fixed_point.h"
#include "tools/exact/predictor.h"

namespace gfc::exact {

// Two guesses at the distribution of a sample, for a mixer to weigh: a logistic one around the final prediction, and
// one with heavy tails around the wide one. Each function gives the mass on `symbol` and all below it.
class Distribution {
 public:
  Distribution(const Prediction& prediction, int scale)
      : prediction_(prediction), scale_(scale), inverse_((1 << 30) / scale) {}

  int centre() const { return prediction_.value; }
  int scale() const { return scale_; }

  int logistic(int symbol) const {
    const int distance = symbol * kOne + kOne / 2 - prediction_.value;
    const int tail = kLogisticTail[std::min<int64_t>(half_scales(distance), kMaxLogit)];
    return distance < 0 ? tail : kTotalMass - tail;
  }

  int heavy(int symbol) const {
    const int distance = symbol * kOne + kOne / 2 - prediction_.wide;
    const int64_t z = std::min<int64_t>(half_scales(distance), 1 << 22);
    const auto tail = static_cast<int>((int64_t{kTotalMass} << 17) / ((1 << 18) + 512 * z + z * z));
    return distance < 0 ? tail : kTotalMass - tail;
  }

 private:
  // In units of 1/256.
  int64_t half_scales(int distance) const { return std::abs(distance) * inverse_ >> 21; }

  Prediction prediction_;
  int scale_;
  int64_t inverse_;
};

}  // namespace gfc::exact

#include "tools/depth/enc/dont_care.h"

#include <cmath>
#include <limits>
#include <numbers>

#include "tools/depth/enc/interval_program.h"

namespace gfc {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr int kSide = 8;
constexpr int kArea = kSide * kSide;
constexpr int kReweightings = 4;
constexpr double kEpsilon = 0.5;  // In steps.
constexpr double kConstraint = 1e3;
constexpr double kInfinity = std::numeric_limits<double>::infinity();

// What rounds to the value at either end is in a region too.
constexpr double kRounding = 0.49;

MatrixXd dct_matrix() {
  const auto cosine = [](int frequency, int i) {
    return std::sqrt((frequency == 0 ? 1.0 : 2.0) / kSide) * std::cos(std::numbers::pi * frequency * (i + 0.5) / kSide);
  };
  return MatrixXd::NullaryExpr(kArea, kArea, [&](int row, int column) {
    return cosine(row / kSide, column / kSide) * cosine(row % kSide, column % kSide);
  });
}

// One block, in units of the quantiser's step.
class SparseBlock {
 public:
  SparseBlock(const MatrixXd& dct, VectorXd low, VectorXd high)
      : dct_(dct), low_(std::move(low)), high_(std::move(high)) {}

  VectorXd solve(const VectorXd& start) const {
    if (low_.maxCoeff() <= high_.minCoeff())
      return VectorXd::Constant(kArea, std::clamp(start.mean(), low_.maxCoeff(), high_.minCoeff()));
    const VectorXd sparse = sparsest(start);
    const VectorXd inner = pushed_inside(sparse);
    return violations(inner) < violations(sparse) ? inner : sparse;
  }

 private:
  // Sections 4.1 and 4.2. The mean is free, as prediction takes it away.
  VectorXd sparsest(const VectorXd& start) const {
    std::vector<IntervalProgram::Term> terms(2 * kArea, {-0.5, 0.5, 1});
    for (int i = 0; i < kArea; ++i) terms[i] = {low_[i], high_[i], kConstraint};
    terms[kArea] = {-kInfinity, kInfinity, 0};
    IntervalProgram program(terms, dct_, start);
    for (int round = 0; round < kReweightings; ++round) {
      program.solve();
      for (int i = kArea + 1; i < 2 * kArea; ++i) program.set_weight(i, 1 / (program.distance(i) + kEpsilon));
    }
    return program.values().head(kArea);
  }

  // Section 4.3. The last variable is the margin that every sample keeps, as a share of half its region.
  VectorXd pushed_inside(const VectorXd& sparse) const {
    const VectorXd coefficients = dct_ * sparse;
    const VectorXd half_widths = (high_ - low_) / 2;
    std::vector<IntervalProgram::Term> terms(kArea, {-kInfinity, kInfinity, 0});
    terms.push_back({1, kInfinity, 1});
    MatrixXd forms = MatrixXd::Zero(3 * kArea, kArea + 1);
    int row = 0;
    for (int i = 0; i < kArea; ++i) {
      forms(row, i) = forms(row + 1, i) = 1;
      forms(row++, kArea) = -half_widths[i];
      forms(row++, kArea) = half_widths[i];
      terms.push_back({low_[i], kInfinity, kConstraint});
      terms.push_back({-kInfinity, high_[i], kConstraint});
      if (i == 0 || std::abs(coefficients[i]) > kDeadZone) continue;
      forms.row(row++).head(kArea) = dct_.row(i);
      terms.push_back({-0.5, 0.5, kConstraint});
    }
    VectorXd start(kArea + 1);
    start << sparse, 0;
    IntervalProgram program(terms, forms.topRows(row), start);
    program.solve();
    return program.values().head(kArea);
  }

  // The samples that quantisation takes out of their regions.
  int64_t violations(const VectorXd& samples) const {
    const auto quantise = [](double value) { return std::abs(value) > kDeadZone ? std::round(value) : 0; };
    const VectorXd decoded = dct_.transpose() * (dct_ * samples).unaryExpr(quantise);
    return (decoded.array() < low_.array() || decoded.array() > high_.array()).count();
  }

  // The programs leave many coefficients on its very edge.
  static constexpr double kDeadZone = 0.5 + 1e-6;

  const MatrixXd& dct_;
  VectorXd low_;
  VectorXd high_;
};

}  // namespace

DontCareRegions dont_care_regions(const Image& map, const DepthRange& range, const SynthesisViews& views,
                                  double disparity_scale, double threshold) {
  // Finer steps than this cannot hide a bend in the error.
  const int stride = static_cast<int>(std::clamp<double>(disparity_scale / 8, 1, UINT16_MAX));
  DontCareRegions regions(map.format.width, map.format.height);
  for (int y = 0; y < regions.height(); ++y) {
    for (int x = 0; x < regions.width(); ++x) {
      const int value = map.channels[0][y][x];
      DepthRange& region = regions[y][x] = value == 0 ? range : DepthRange{value, value};
      const auto error = [&](int at) { return std::abs(views.error(x, y, static_cast<float>(at / disparity_scale))); };
      const double limit = std::max<double>(threshold, error(value));
      while (region.low - stride >= range.low && error(region.low - stride) <= limit) region.low -= stride;
      while (region.high + stride <= range.high && error(region.high + stride) <= limit) region.high += stride;
    }
  }
  return regions;
}

void make_sparse(Image& readings, const DepthRange& range, const DontCareRegions& regions, double step,
                 ThreadPool& pool) {
  const MatrixXd dct = dct_matrix();
  Plane<uint16_t>& plane = readings.channels[0];
  pool.parallel_for(ceil_div(plane.height(), kSide), [&](int block_row) {
    for (int left = 0, top = block_row * kSide; left < plane.width(); left += kSide) {
      VectorXd start(kArea);
      VectorXd low(kArea);
      VectorXd high(kArea);
      for (int i = 0; i < kArea; ++i) {
        const int x = std::min(left + i % kSide, plane.width() - 1);
        const int y = std::min(top + i / kSide, plane.height() - 1);
        start[i] = plane[y][x];
        low[i] = regions[y][x].low - range.low - kRounding;
        high[i] = regions[y][x].high - range.low + kRounding;
      }
      const VectorXd sparse = step * SparseBlock(dct, low / step, high / step).solve(start / step);
      for (int i = 0; i < kArea; ++i) {
        const int x = left + i % kSide;
        const int y = top + i / kSide;
        if (plane.bounds().contains(x, y))
          plane[y][x] = static_cast<uint16_t>(std::lround(std::clamp(sparse[i], low[i], high[i])));
      }
    }
  });
}

}  // namespace gfc

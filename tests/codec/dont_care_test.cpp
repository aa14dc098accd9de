#include "tools/depth/enc/dont_care.h"

#include <gtest/gtest.h>

#include <ClpSimplex.hpp>
#include <limits>
#include <random>

#include "tools/depth/enc/hole_filling.h"
#include "tools/depth/enc/interval_program.h"

namespace gfc {
namespace {

using Terms = std::vector<IntervalProgram::Term>;

// Each term has two slack variables, for its distances below and above its interval.
double clp_minimum(const Terms& terms, const Eigen::MatrixXd& forms) {
  const auto variables = static_cast<int>(forms.cols());
  ClpSimplex clp;
  clp.setLogLevel(0);
  clp.resize(0, variables + 2 * static_cast<int>(terms.size()));
  for (int j = 0; j < variables; ++j) clp.setColumnBounds(j, -COIN_DBL_MAX, COIN_DBL_MAX);
  for (int i = 0; i < std::ssize(terms); ++i) {
    std::vector<int> columns{variables + 2 * i, variables + 2 * i + 1};
    std::vector<double> factors{1, -1};
    for (const int slack : columns) clp.setObjectiveCoefficient(slack, terms[i].weight);
    for (int j = 0; j < variables; ++j) {
      columns.push_back(j);
      factors.push_back(i < variables ? static_cast<double>(i == j) : forms(i - variables, j));
    }
    clp.addRow(static_cast<int>(columns.size()), columns.data(), factors.data(), std::max(terms[i].low, -COIN_DBL_MAX),
               std::min(terms[i].high, COIN_DBL_MAX));
  }
  clp.dual();
  EXPECT_TRUE(clp.isProvenOptimal());
  return clp.objectiveValue();
}

// From the variables alone, so that drift in the solver's own values would show.
double cost_at(const IntervalProgram& program, const Terms& terms, const Eigen::MatrixXd& forms) {
  Eigen::VectorXd values(terms.size());
  values << program.values().head(forms.cols()), forms * program.values().head(forms.cols());
  double cost = 0;
  for (int i = 0; i < values.size(); ++i)
    cost += terms[i].weight * std::max({terms[i].low - values[i], values[i] - terms[i].high, 0.0});
  return cost;
}

// Small whole numbers make many ties, which are what trips a simplex method.
TEST(IntervalProgram, ReachesTheMinimumThatClpFinds) {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  std::mt19937 random(1);
  for (int trial = 0; trial < 60; ++trial) {
    const bool has_ties = trial % 2 == 0;
    const auto number = [&] { return has_ties ? static_cast<int>(random() % 5) - 2.0 : random() % 4001 / 1000.0 - 2; };
    const int variables = trial < 4 ? 64 : 1 + static_cast<int>(random() % 20);
    const int rows = trial < 4 ? 64 : 1 + static_cast<int>(random() % 40);
    const Eigen::MatrixXd forms = Eigen::MatrixXd::NullaryExpr(rows, variables, number);
    Terms terms(variables + rows);
    for (int i = 0; i < std::ssize(terms); ++i) {
      const double low = 3 * number();
      terms[i] = {random() % 8 == 0 ? -kInfinity : low, random() % 8 == 0 ? kInfinity : low + std::abs(number()),
                  i < variables && trial % 4 < 2 ? 1000 : std::abs(number())};
    }
    IntervalProgram program(terms, forms, Eigen::VectorXd::NullaryExpr(variables, number));
    for (int round = 0; round < 3; ++round) {
      program.solve();
      const double minimum = clp_minimum(terms, forms);
      EXPECT_NEAR(cost_at(program, terms, forms), minimum, 1e-5 * (1 + minimum)) << trial << ", round " << round;
      for (int i = variables; i < std::ssize(terms); ++i)
        program.set_weight(i, terms[i].weight = 1 / (program.distance(i) + 0.5));
    }
  }
}

template <class Paint>
Image painted(int width, int height, Paint paint) {
  Image image({width, height, GFC_GREY});
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) image.channels[0][y][x] = static_cast<uint16_t>(paint(x, y));
  }
  return image;
}

TEST(DontCare, ARegionStopsAtTheFirstValueThatBreaksTheThreshold) {
  // From x = 10, a shift of 7 meets the one bright pixel; those beyond it would be harmless again.
  const Image flat = painted(32, 1, [](int, int) { return 100; });
  const Image left = painted(32, 1, [](int x, int) { return x == 17 ? 200 : 100; });
  const Image map = painted(32, 1, [](int x, int) { return x == 11 ? 0 : x == 12 ? 5 : 4; });
  const DontCareRegions regions = dont_care_regions(map, {2, 12}, SynthesisViews(left, flat, flat), 1, 5);
  const auto ends = [&](int x) { return std::pair(regions[0][x].low, regions[0][x].high); };
  EXPECT_EQ(ends(10), std::pair(2, 6));
  EXPECT_EQ(ends(11), std::pair(2, 12));  // A hole.
  EXPECT_EQ(ends(12), std::pair(2, 12));  // Its own value is the worst.
}

TEST(DontCare, NoiseWithinTheRegionsGoesAndNoSampleLeavesItsRegion) {
  constexpr int kWidth = 19;
  constexpr int kHeight = 11;
  const DepthRange range{1, 255};
  std::mt19937 random(1);
  const Image map = painted(kWidth, kHeight, [&](int x, int) { return 50 + 6 * x + random() % 21; });
  DontCareRegions regions(kWidth, kHeight);
  for (int y = 0; y < kHeight; ++y) {
    for (int x = 0; x < kWidth; ++x) regions[y][x] = {map.channels[0][y][x] - 12, map.channels[0][y][x] + 12};
  }
  const auto roughness = [](const Plane<uint16_t>& plane) {
    int sum = 0;
    for (int y = 1; y < kHeight; ++y) {
      for (int x = 0; x < kWidth; ++x) sum += std::abs(plane[y][x] - plane[y - 1][x]);
    }
    return sum;
  };
  Image readings = readings_of(map, range);
  ThreadPool pool(2);
  make_sparse(readings, range, regions, 2, pool);
  EXPECT_LT(roughness(readings.channels[0]), roughness(map.channels[0]) / 3);
  for (int y = 0; y < kHeight; ++y) {
    for (int x = 0; x < kWidth; ++x)
      EXPECT_LE(std::abs(range.low + readings.channels[0][y][x] - map.channels[0][y][x]), 12);
  }
}

}  // namespace
}  // namespace gfc

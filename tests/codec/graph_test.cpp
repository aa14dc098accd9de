#include <gtest/gtest.h>

#include <Eigen/Eigenvalues>
#include <numbers>
#include <random>

#include "graph/path.h"
#include "graph/transform.h"

namespace gfc {
namespace {

using Eigen::MatrixXd;
using std::numbers::pi;

constexpr int kSides[] = {4, 8, 16, 32, 64};
constexpr Loop kAllLoops[] = {Loop::kNone, Loop::kAtStart, Loop::kAtEnd, Loop::kUnitAtStart};

MatrixXd laplacian_of(const Graph& graph) {
  MatrixXd laplacian = MatrixXd::Zero(graph.nodes, graph.nodes);
  for (const auto& [from, to, weight] : graph.edges) {
    laplacian(from, from) += weight;
    if (from == to) continue;
    laplacian(to, to) += weight;
    laplacian(from, to) -= weight;
    laplacian(to, from) -= weight;
  }
  return laplacian;
}

// Eigenvectors of a repeated eigenvalue are not unique, so they are checked by what they must satisfy.
void expect_spectrum(const Graph& graph) {
  const int n = graph.nodes;
  const Spectrum spectrum = graph_spectrum(graph);
  const MatrixXd laplacian = laplacian_of(graph);
  const Eigen::SelfAdjointEigenSolver<MatrixXd> oracle(laplacian, Eigen::EigenvaluesOnly);
  const Eigen::Map<const MatrixXd> columns(spectrum.vectors.data(), n, n);
  for (int i = 0; i < n; ++i) {
    ASSERT_NEAR(spectrum.values[i], oracle.eigenvalues()[i], 1e-7) << i;
    ASSERT_LT((laplacian.lazyProduct(columns.col(i)) - spectrum.values[i] * columns.col(i)).norm(), 1e-7) << i;
    for (int j = 0; j <= i; ++j) ASSERT_NEAR(columns.col(i).dot(columns.col(j)), i == j ? 1 : 0, 1e-12);
  }
}

Path random_path(int nodes, std::mt19937& random) {
  Path path{nodes, kAllLoops[random() % 3]};
  for (int edge = 0; edge + 1 < nodes; ++edge) path.weaken(edge, static_cast<int>(random() % 4));
  return path;
}

// formula(n, k, i) is entry i of vector k; the basis has the sign that makes its first clear entry positive.
void expect_basis(Loop loop, double (*formula)(double, int, int)) {
  for (const int n : kSides) {
    const Basis basis(Path{n, loop}.graph());
    for (int k = 0; k < n; ++k) {
      int first = 0;
      while (std::abs(formula(n, k, first)) < 1.0 / 128) ++first;
      const double scale = std::copysign(1 << kBasisBits, formula(n, k, first));
      for (int i = 0; i < n; ++i) {
        ASSERT_NEAR(basis.vectors[k * n + i], scale * formula(n, k, i), 0.501) << n << " nodes, vector " << k;
        ASSERT_EQ(basis.transposed[i * n + k], basis.vectors[k * n + i]);
      }
    }
  }
}

TEST(Graph, UniformPathGivesDct2) {
  expect_basis(Loop::kNone, [](double n, int k, int i) {
    return std::sqrt((k == 0 ? 1 : 2) / n) * std::cos(pi * k * (i + 0.5) / n);
  });
}

TEST(Graph, UnitLoopGivesDst7) {
  expect_basis(Loop::kUnitAtStart, [](double n, int k, int i) {
    return std::sqrt(4 / (2 * n + 1)) * std::sin(pi * (2 * k + 1) * (i + 1) / (2 * n + 1));
  });
}

TEST(Graph, LoopAtTheEndMirrorsLoopAtTheStart) {
  for (const int n : kSides) {
    const Basis start(Path{n, Loop::kAtStart}.graph());
    const Basis end(Path{n, Loop::kAtEnd}.graph());
    for (int i = 0; i < n * n; ++i) {
      ASSERT_NEAR(std::abs(start.vectors[i]), std::abs(end.vectors[i / n * n + n - 1 - i % n]), 1) << n << " nodes";
    }
    EXPECT_LT(start.vectors[0], start.vectors[n - 1]) << "the first vector grows away from the loop";
  }
}

TEST(Graph, SolvesWeightedPaths) {
  std::mt19937 random(1);
  for (const int nodes : kSides) {
    for (int i = 0; i < 10; ++i) expect_spectrum(random_path(nodes, random).graph());
  }
}

TEST(Graph, SolvesAPathOfLooselyJoinedEqualPieces) {
  Path path{64};
  for (int edge = 3; edge < 63; edge += 4) path.weaken(edge, 3);
  expect_spectrum(path.graph());
}

TEST(Graph, SolvesTheGridWithItsRepeatedEigenvalues) {
  Graph grid{64, {}};
  for (int node = 0; node < 64; ++node) {
    if (node % 8 < 7) grid.edges.push_back({node, node + 1, 64});
    if (node < 56) grid.edges.push_back({node, node + 8, 64});
  }
  expect_spectrum(grid);
}

TEST(Graph, SolvesDisconnectedGraphs) {
  expect_spectrum({1, {}});
  expect_spectrum({5, {}});
  expect_spectrum({7, {{0, 2, 9}, {2, 4, 9}, {4, 0, 9}, {1, 3, 9}, {3, 5, 9}, {5, 1, 9}}});
}

TEST(Graph, SolvesRandomGraphsWithSelfLoops) {
  std::mt19937 random(2);
  for (int nodes = 1; nodes <= 40; ++nodes) {
    const auto below = [&](int limit) { return static_cast<int>(random() % limit); };
    Graph graph{nodes, {{0, 0, 17}}};
    for (int i = below(4 * nodes); i > 0; --i) graph.edges.push_back({below(nodes), below(nodes), 1 + below(64)});
    expect_spectrum(graph);
  }
}

TEST(Graph, CacheGivesEachPathItsOwnBasis) {
  std::mt19937 random(3);
  BasisCache cache;
  for (int i = 0; i < 200; ++i) {
    const int nodes = kSides[random() % 3];
    const Path path = i % 2 == 0 ? random_path(nodes, random) : Path{nodes, kAllLoops[random() % 3]};
    ASSERT_EQ(cache.basis(path).vectors, Basis(path.graph()).vectors);
    if (i == 100) cache.forget_weighted();
  }
}

// The residual has the signs of one basis function, which makes that coefficient as large as it can be.
void expect_round_trip(const Basis& across, const Basis& down, int u, int v) {
  constexpr int kLargest = 2 * kSampleLimit;
  const Size size{across.size, down.size};
  BlockMatrix residual;
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) {
      const bool same = (across.vectors[u * size.width + x] < 0) == (down.vectors[v * size.height + y] < 0);
      residual.rows(size.width)[y][x] = same ? kLargest : -kLargest;
    }
  }
  BlockMatrix coefficients;
  BlockMatrix back;
  forward_transform(residual, across, down, size, coefficients);
  inverse_transform(coefficients, across, down, size, back);
  for (int i = 0; i < size.width * size.height; ++i) {
    ASSERT_LE(std::abs(coefficients.values[i]), kMaxCoefficient);
    // The bases are rounded, so the error grows with the input: here up to half a percent.
    ASSERT_NEAR(back.values[i], residual.values[i], kLargest / 200.0) << size.width << "x" << size.height;
  }
}

TEST(Transform, InverseUndoesForwardOnExtremeInput) {
  std::mt19937 random(4);
  for (const int width : kSides) {
    for (const int height : kSides) {
      std::vector<std::pair<Path, Path>> graphs{{random_path(width, random), random_path(height, random)}};
      for (const Loop loop : kAllLoops) graphs.emplace_back(Path{width, loop}, Path{height, loop});
      for (const auto& [first, second] : graphs) {
        const Basis across(first.graph());
        const Basis down(second.graph());
        expect_round_trip(across, down, 0, 0);
        expect_round_trip(across, down, width / 2, 1);
        expect_round_trip(across, down, width - 1, height - 1);
      }
    }
  }
}

TEST(Graph, TabulatedBasesAreThoseOfTheSolver) {
  for (const Loop loop : {Loop::kNone, Loop::kAtStart, Loop::kAtEnd}) {
    for (const int nodes : {32, 64})
      EXPECT_EQ(uniform_basis(nodes, loop).transposed, Basis(Path{nodes, loop}.graph()).transposed) << nodes;
  }
}

}  // namespace
}  // namespace gfc

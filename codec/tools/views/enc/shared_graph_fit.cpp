#include "tools/views/enc/shared_graph_fit.h"

#include <cmath>

#include "entropy/enc/bin_writer.h"
#include "tools/block/enc/residual.h"
#include "tools/views/view_coder.h"

namespace gfc {
namespace {

// What a block must save before it takes the path.
constexpr float kChoiceBits = 3;

constexpr int kSide = kSharedGraphSide;

// Each block of a square takes the path or leaves it, so the saving is that of the blocks that gain.
float saving_of(std::span<const Difference> residuals, int axis, const Path& path, const Path& present, double lambda,
                BasisCache& bases) {
  constexpr int kBlock = kSide / 2;
  Residual residual(bases, {0, static_cast<float>(lambda)}, {kBlock, kBlock});
  residual.use_sparse_curve();
  float saving = 0;
  for (const auto& [plus, minus] : residuals) {
    for (int i = 0; i < 4; ++i) {
      const int start[2] = {i % 2 * kBlock, i / 2 * kBlock};
      residual.load(plus.at(start[0], start[1]), minus.at(start[0], start[1]));
      const auto cost = [&](const Path& whole) {
        const Path piece = whole.piece(start[axis], kBlock);
        return axis == 0 ? residual.estimate(piece, {kBlock}) : residual.estimate({kBlock}, piece);
      };
      saving += std::max(std::min(cost({}), cost(present)) - cost(path) - kChoiceBits, 0.0F);
    }
  }
  return saving;
}

}  // namespace

Path fit_shared_path(std::span<const Difference> residuals, int axis, double lambda) {
  // A Gaussian field's likeliest weight is the inverse of the mean squared difference along the edge.
  std::array<double, kSide - 1> squares{};
  for (const auto& [plus, minus] : residuals) {
    for (int y = 0; y < kSide - axis; ++y) {
      for (int x = 0; x < kSide - 1 + axis; ++x) {
        const double change =
            (plus[y + axis][x + 1 - axis] - minus[y + axis][x + 1 - axis]) - (plus[y][x] - minus[y][x]);
        squares[axis == 0 ? x : y] += change * change;
      }
    }
  }
  auto sorted = squares;
  std::ranges::nth_element(sorted, sorted.begin() + kSide / 2);
  const double typical = sorted[kSide / 2] + lambda * kSide * static_cast<double>(residuals.size());
  Path path;
  for (int edge = 0; edge + 1 < kSide; ++edge) {
    const double weight = kEdgeWeights[0] * typical / std::max(squares[edge], typical);
    int weakness = 0;
    while (weakness < 3 && weight * weight < kEdgeWeights[weakness] * kEdgeWeights[weakness + 1]) ++weakness;
    path.weaken(edge, weakness);
  }
  return path;
}

std::optional<SharedGraphs> choose_shared_graphs(std::span<const Difference> residuals, const Rect& bounds,
                                                 SharedGraphs graphs, double users, double lambda, Model& model) {
  BasisCache bases;
  double total = 0;
  std::vector<Difference> square(residuals.size());
  for (int y = 0; y < bounds.height / kSide; ++y) {
    for (int x = 0; x < bounds.width / kSide; ++x) {
      std::ranges::transform(residuals, square.begin(), [&](const Difference& whole) {
        return Difference{whole.plus.at(x * kSide, y * kSide), whole.minus.at(x * kSide, y * kSide)};
      });
      for (int axis = 0; axis < 2; ++axis) {
        const Path path = fit_shared_path(square, axis, lambda);
        if (path.is_uniform()) continue;
        const double bits = 4 + bits_of([&](BinCounter& c) { code_shared_path(c, model, path); });
        const double profit = users * saving_of(square, axis, path, graphs[y][x][axis], lambda, bases) - bits;
        if (profit <= 0) continue;
        graphs[y][x][axis] = path;
        total += profit;
      }
    }
    bases.trim();
  }
  // The squares that stay as they are cost a little too.
  if (total <= 0.2 * graphs.bounds().area()) return std::nullopt;
  return graphs;
}

}  // namespace gfc

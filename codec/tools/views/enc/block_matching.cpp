#include "tools/views/enc/block_matching.h"

#include "kernels/enc/search_kernels.h"
#include "tools/views/enc/label_search.h"

namespace gfc {
namespace {

// On the halved planes.
constexpr int kCoarseSide = kMatchedSide / 2;
// The coarsest planes are at most this long, and are searched this far in full.
constexpr int kCoarsestLength = 96;
constexpr int kCoarsestReach = 7;
// No search goes further than a label holds.
constexpr int kMostLevels = 6;

SamplePlane halved(const SamplePlane& plane) {
  SamplePlane half =
      SamplePlane::unset(round_up(plane.width() / 2, kCell), round_up(plane.height() / 2, kCell), kMargin);
  for (int y = 0; y < plane.height() / 2; ++y) {
    const ConstSamples in = plane.at(0, 2 * y);
    for (ptrdiff_t x = 0; x < plane.width() / 2; ++x)
      half[y][x] = static_cast<Sample>((in[0][2 * x] + in[0][2 * x + 1] + in[1][2 * x] + in[1][2 * x + 1]) >> 2);
  }
  half.extend_edges(plane.width() / 2, plane.height() / 2);
  return half;
}

// One size of block, on planes that are halved `level` times. Sides and vectors are those of the full planes.
struct Stage {
  const SamplePlane& source;
  const SamplePlane& other;
  int level;
  int side;
  int first_step;
  int last_step;
};

class BlockSearch {
 public:
  BlockSearch(const Stage& stage, const ResidualCost& cost, int column, int row, const Vector& expected)
      : stage_(stage), cost_(cost), expected_(expected) {
    const int side = stage.side >> stage.level;
    rect_ = Rect{column * side, row * side, side, side}.clipped_to(stage.source.bounds());
    offer(expected);
  }

  void offer(const Vector& vector) {
    if (std::max(std::abs(vector[0]), std::abs(vector[1])) > kMaxVector || (vector == best && least_ < kUntried))
      return;
    float bits = 0;
    for (int axis = 0; axis < 2; ++axis)
      bits += static_cast<float>(bit_length(std::abs(vector[axis] - expected_[axis]) / stage_.last_step));
    if (bits >= least_) return;
    BlockSamples storage;
    const ConstSamples moved = warped_block(stage_.other, rect_, vector[0] >> stage_.level, vector[1] >> stage_.level,
                                            storage.rows(rect_.width));
    const float error =
        search_kernels().squared_error(moved, stage_.source.at(rect_.x, rect_.y), {rect_.width, rect_.height});
    const auto cells = static_cast<float>(rect_.area()) / (kCell * kCell);
    bits += cells * static_cast<float>(1 << 2 * stage_.level) * cost_.of_cell(error / cells);
    if (bits >= least_) return;
    least_ = bits;
    best = vector;
  }

  void descend() {
    constexpr int kMostSteps = 3;
    for (int step = stage_.first_step; step >= stage_.last_step; step /= 2) {
      for (int i = 0; i < kMostSteps; ++i) {
        const auto [x, y] = best;
        for (const Vector& beside : {Vector{x - step, y}, {x + step, y}, {x, y - step}, {x, y + step}}) offer(beside);
        if (best == Vector{x, y}) break;
      }
    }
  }

  Vector best{};

 private:
  static constexpr float kUntried = 1e30F;

  const Stage& stage_;
  const ResidualCost& cost_;
  Vector expected_;
  Rect rect_;
  float least_ = kUntried;
};

// `larger` has the blocks of twice the side, or none.
Plane<Vector> run_stage(const Stage& stage, const Plane<Vector>& larger, const ResidualCost& cost) {
  const int side = stage.side >> stage.level;
  Plane<Vector> result(ceil_div(stage.source.width(), side), ceil_div(stage.source.height(), side));
  const auto from_larger = [&](int column, int row) {
    if (larger.empty()) return Vector{};
    return larger[std::clamp(row / 2, 0, larger.height() - 1)][std::clamp(column / 2, 0, larger.width() - 1)];
  };
  const int reach = larger.empty() ? kCoarsestReach * stage.first_step : 0;
  for (int row = 0; row < result.height(); ++row) {
    for (int column = 0; column < result.width(); ++column) {
      BlockSearch search(stage, cost, column, row, from_larger(column, row));
      search.offer(from_larger(column + (column % 2 == 0 ? -1 : 1), row));
      search.offer(from_larger(column, row + (row % 2 == 0 ? -1 : 1)));
      if (column > 0) search.offer(result[row][column - 1]);
      if (row > 0) search.offer(result[row - 1][column]);
      for (int y = -reach; y <= reach; y += stage.first_step) {
        for (int x = -reach; x <= reach; x += stage.first_step) search.offer({x, y});
      }
      search.descend();
      result[row][column] = search.best;
    }
  }
  return result;
}

}  // namespace

Plane<Vector> match_blocks(const SamplePlane& source, const SamplePlane& other, int shift, double lambda) {
  const ResidualCost cost(lambda);
  std::vector<std::array<SamplePlane, 2>> levels;
  levels.push_back({halved(source), halved(other)});
  while (levels.size() < 2 || (levels.size() < kMostLevels &&
                               std::max(levels.back()[0].width(), levels.back()[0].height()) > kCoarsestLength))
    levels.push_back({halved(levels.back()[0]), halved(levels.back()[1])});
  Plane<Vector> blocks;
  for (auto level = static_cast<int>(levels.size()); level >= 2; --level) {
    const auto& [small_source, small_other] = levels[level - 1];
    blocks =
        run_stage({small_source, small_other, level, kCoarseSide << level, 32 << level, 32 << level}, blocks, cost);
  }
  return run_stage({source, other, 0, kMatchedSide, 64, 1 << shift}, blocks, cost);
}

}  // namespace gfc

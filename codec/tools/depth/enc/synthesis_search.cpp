// The view's error is far from convex in the map, so no residual leads to its minimum. Instead many cheap candidates
// are priced exactly: each prediction alone, the best constant, and small changes of height and slope. Offering
// the given map's own residual as well, sparse or not, gained nothing.
#include "tools/depth/enc/synthesis_search.h"

#include <cmath>
#include <limits>
#include <memory>
#include <numeric>

#include "entropy/enc/bin_writer.h"
#include "tools/block/block_syntax.h"
#include "tools/block/level_syntax.h"
#include "tools/block/levels.h"
#include "tools/block/reconstruct.h"

namespace gfc {
namespace {

constexpr int kAngleStride = 4;
constexpr int kMostConstants = 512;
constexpr float kLeastLevelBits = 8;  // About the least that a block with a level takes.
constexpr float kInfinity = std::numeric_limits<float>::infinity();

// The view's error, in bits, over any block of one superblock.
class ViewError {
 public:
  ViewError(const SynthesisGoal& goal, const Rect& superblock)
      : goal_(goal),
        area_(superblock.clipped_to(goal.views.bounds())),
        span_(goal.range.high - goal.range.low),
        stride_(std::max(ceil_div(span_ + 1, kMostConstants),
                         static_cast<int>(std::min<double>(goal.disparity_scale / 4, UINT16_MAX)))),
        constants_(span_ / stride_ + 1, kCellsAcross * kCellsAcross) {
    for (int i = 0; i < constants_.width(); ++i) tabulate_constant(i);
  }

  // Stops early, with a sum above the limit.
  float of(const Rect& rect, ConstSamples samples, float limit) const {
    const Rect seen = rect.clipped_to(area_);
    const auto to_shift = static_cast<float>(1 / goal_.disparity_scale);
    float sum = 0;
    for (int y = 0; y < seen.height && sum <= limit * goal_.lambda; ++y) {
      const uint16_t* given = goal_.map.channels[0][seen.y + y] + seen.x;
      for (int x = 0; x < seen.width; ++x) {
        const int value =
            goal_.range.low + ((samples[y][x] + kSampleLimit) * span_ + kSampleLimit) / (2 * kSampleLimit);
        const float error = goal_.views.error(seen.x + x, seen.y + y, static_cast<float>(value) * to_shift);
        sum += given[x] != 0 ? error * error : 0;
      }
    }
    return sum / goal_.lambda;
  }

  int constants() const { return constants_.width(); }
  float constant_sample(int index) const {
    return static_cast<float>(index * stride_) * (2.0F * kSampleLimit) / static_cast<float>(std::max(span_, 1)) -
           kSampleLimit;
  }

  std::array<float, kMostConstants> of_constants(const Rect& rect) const {
    std::array<float, kMostConstants> sums{};
    const Rect cells = cells_of({rect.x - area_.x, rect.y - area_.y, rect.width, rect.height});
    for (int y = cells.y; y < cells.bottom(); ++y) {
      for (int x = cells.x; x < cells.right(); ++x) {
        const float* errors = constants_[y * kCellsAcross + x];
        for (int i = 0, count = constants(); i < count; ++i) sums[i] += errors[i];
      }
    }
    return sums;
  }

 private:
  static constexpr int kCellsAcross = kSuperblock / kCell;

  void tabulate_constant(int index) {
    const auto shift = static_cast<float>((goal_.range.low + index * stride_) / goal_.disparity_scale);
    for (int top = 0; top < area_.height; top += kCell) {
      float columns[kSuperblock] = {};
      for (int y = area_.y + top; y < std::min(area_.y + top + kCell, area_.bottom()); ++y)
        goal_.views.add_squared_errors(area_.x, y, area_.width, shift, columns);
      for (int x = 0; x < area_.width; x += kCell) {
        constants_[top / kCell * kCellsAcross + x / kCell][index] =
            std::accumulate(columns + x, columns + x + kCell, 0.0F) / goal_.lambda;
      }
    }
  }

  const SynthesisGoal& goal_;
  Rect area_;
  int span_;
  int stride_;              // Between the values that are tabulated.
  Plane<float> constants_;  // A row for each cell. It overlooks holes, and so only proposes.
};

// A predictor with the lowest coefficients of the DCT: the height, and the slopes across and down.
struct Sketch {
  int mode = kModeDc;
  std::array<int, 3> levels{};
  float cost = kInfinity;
};

class SynthesisSearch {
 public:
  SynthesisSearch(const ViewError& error, const Part& part, const Site& site, BlockMatrix& levels)
      : error_(error), part_(part), site_(site), predictor_(part_, site.rect), levels_(levels) {}

  BlockChoice run(int seed) {
    try_predictions(seed);
    const Sketch predicted = best_;
    if (best_.cost > kLeastLevelBits) {
      try_constants();
      const Sketch constant = best_;
      refine(predicted);
      if (constant.cost < predicted.cost) refine(constant);
    }
    const Block block = draw(best_);
    return {block, price(block, kInfinity)};
  }

 private:
  // Reconstructs the block, unless its bits alone are above the limit.
  float price(Block block, float limit) {
    const ConstSamples prediction = predictor_.predict(block.predictor, prediction_);
    const PathOffer offer = block.coded ? predictor_.offer_paths(block.predictor, prediction) : PathOffer{};
    const float bits = bits_of([&](BinCounter& counter) {
      code_predictor(counter, part_, site_, block.predictor);
      if (!code_coded(counter, part_, site_, block.predictor, block.coded)) return;
      code_graph(counter, part_, site_, block.predictor.mode, offer, block.graph);
      code_levels(counter, part_, site_, block, prediction, offer, levels_);
    });
    if (bits > limit) return bits;
    reconstruct_block(part_, site_.rect, block, prediction, offer, levels_);
    return bits + error_.of(site_.rect, part_.plane.samples.at(site_.rect.x, site_.rect.y), limit - bits);
  }

  Block draw(const Sketch& sketch) {
    const auto [height, across, down] = sketch.levels;
    const Matrix levels = levels_.rows(site_.rect.width);
    fill_block(levels, site_.rect.width, kCell, 0);
    // In coding order. A zero before the last level leaves the state at 0.
    int state = 0;
    for (const auto& [place, level] : {std::pair(&levels[0][1], across), {&levels[1][0], down}, {levels[0], height}}) {
      *place = (level < 0 ? -1 : 1) * steps_of(std::abs(level), state & 1);
      state = part_.plane.next_states()[state][level & 1];
    }
    Block block{{sketch.mode}, height != 0 || across != 0 || down != 0, {}};
    block.last_x = across != 0 ? 1 : 0;
    block.last_y = across == 0 && down != 0 ? 1 : 0;
    return block;
  }

  // Says whether the sketch is better than its own cost said.
  bool improves(Sketch& sketch) {
    const float cost = price(draw(sketch), sketch.cost);
    if (cost >= sketch.cost) return false;
    sketch.cost = cost;
    if (cost < best_.cost) best_ = sketch;
    return true;
  }

  void try_predictions(int seed) {
    std::array<bool, kModeInter> tried{};
    const auto try_mode = [&](int mode) {
      if (mode >= kModeInter || std::exchange(tried[mode], true)) return;
      Sketch sketch{mode, {}, best_.cost};
      improves(sketch);
    };
    for (const int mode : {kModeDc, kModePlanar, seed, int{site_.left.mode}, int{site_.above.mode}}) try_mode(mode);
    const int stride = kAngleStride;
    for (int mode = 0; mode < kAngles; mode += stride) try_mode(mode);
    for (int gap = stride / 2; gap > 0 && best_.mode < kAngles; gap /= 2) {
      const int centre = best_.mode;
      for (const int mode : {centre + gap, centre + kAngles - gap}) try_mode(mode % kAngles);
    }
  }

  void try_constants() {
    const float mean = predictor_.predict({kModeDc}, prediction_)[0][0];
    const float step = static_cast<float>(part_.plane.step_at(site_.rect.x, site_.rect.y)) / 16;
    const float per_level = 2 * step / std::sqrt(static_cast<float>(site_.rect.area()));
    const std::array<float, kMostConstants> errors = error_.of_constants(site_.rect);
    const auto level_of = [&](int index) {
      return std::clamp(static_cast<int>(std::lround((error_.constant_sample(index) - mean) / per_level)), -kMaxLevel,
                        kMaxLevel);
    };
    int cheapest = 0;
    float least = kInfinity;
    for (int i = 0; i < error_.constants(); ++i) {
      if (errors[i] >= least) continue;
      const int level = level_of(i);
      const float estimate = errors[i] + static_cast<float>(2 * bit_length(std::abs(level)));
      if (level == 0 || estimate >= least) continue;
      least = estimate;
      cheapest = level;
    }
    Sketch sketch{kModeDc, {cheapest}, best_.cost};
    if (least < best_.cost) improves(sketch);
  }

  // Walks along each level for as long as that pays.
  void refine(Sketch sketch) {
    for (size_t i = 0; i < sketch.levels.size(); ++i) {
      for (const int direction : {1, -1}) {
        const float before = sketch.cost;
        for (Sketch next = sketch; std::abs(next.levels[i] += direction) <= kMaxLevel && improves(next);) sketch = next;
        if (sketch.cost < before) break;
      }
    }
  }

  const ViewError& error_;
  const Part& part_;
  const Site& site_;
  BlockPredictor predictor_;
  BlockMatrix& levels_;
  BlockSamples prediction_;
  Sketch best_;
};

}  // namespace

BlockSearcher synthesis_searcher(const SynthesisGoal& goal, const SearchScope& scope, const Rect& superblock) {
  return
      [&scope, error = std::make_shared<ViewError>(goal, superblock)](const Site& site, int seed, BlockMatrix& levels) {
        return SynthesisSearch(*error, scope.part, site, levels).run(seed);
      };
}

}  // namespace gfc

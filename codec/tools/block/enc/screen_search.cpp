#include "tools/block/enc/screen_search.h"

#include <cmath>
#include <limits>

#include "base/scratch.h"
#include "entropy/enc/bin_writer.h"
#include "tools/block/enc/ramp_search.h"
#include "tools/block/enc/snapshot.h"

namespace gfc {
namespace {

constexpr float kInfinity = std::numeric_limits<float>::infinity();

// In bits. A block that costs less tries no mark, or no offset that is not in its list.
constexpr float kLeastCostForMarks = 4;
constexpr float kLeastCostForNewOffsets = 12;
// Levels may mend a copy that costs up to this many times as much as the best block.
constexpr float kMendableCost = 1.5F;
// Each index is asked for the latest places of this many cells.
constexpr int kAskedCells = 2;
constexpr size_t kAskedPlaces = 32;

// From how many patches of the part repeat those that a superblock is the first to show.
Plane<float> importance_of(const SamplePlane& source, const Rect& part) {
  constexpr int kSide = 8;
  constexpr float kPriorPatches = 4;
  constexpr float kExponent = 0.8F;
  constexpr float kMostImportance = 8;
  const PatchIndex index(source, part, kSide, PatchIndex::Match::kExact);
  struct Uses {
    float own = 0;
    float repeats = 0;
  };
  const int columns = ceil_div(part.width, kSuperblock);
  const int rows = ceil_div(part.height, kSuperblock);
  std::vector<Uses> uses(static_cast<size_t>(columns) * rows);
  for (int y = part.y; y < part.bottom(); y += kSide) {
    for (int x = part.x; x < part.right(); x += kSide) {
      const auto places = index.places_like(x, y);
      if (places.empty()) continue;
      const Rect first = index.rect_of(places[0]);
      Uses& of_first = uses[places[0].superblock];
      ++(first.x == x && first.y == y ? of_first.own : of_first.repeats);
    }
  }
  Plane<float> importance(columns, rows);
  float previous = 1;
  for (int i = 0; i < columns * rows; ++i) {
    // A change of step costs bits, so it waits for a superblock that has something new.
    if (uses[i].own > 0)
      previous = std::min(kMostImportance, std::pow(1 + uses[i].repeats / (uses[i].own + kPriorPatches), kExponent));
    importance[i / columns][i % columns] = previous;
  }
  return importance;
}

// The cell with the fewest likes above a count. A block can only repeat where each of its cells does.
std::optional<Rect> rarest_cell(const PatchIndex& index, const Rect& rect, size_t more_than) {
  std::optional<Rect> rarest;
  size_t least = SIZE_MAX;
  for (int y = rect.y; y < rect.bottom(); y += kCell) {
    for (int x = rect.x; x < rect.right(); x += kCell) {
      const size_t count = index.places_like(x, y).size();
      if (count <= more_than || count >= least) continue;
      least = count;
      rarest = {x, y, kCell, kCell};
    }
  }
  return rarest;
}

}  // namespace

ScreenSearch::ScreenSearch(const SamplePlane& source, const Rect& part)
    : part_(part),
      importance_(importance_of(source, part)),
      indexes_{PatchIndex(source, part, kCell, PatchIndex::Match::kExact),
               PatchIndex(source, part, kCell, PatchIndex::Match::kRough)} {}

float ScreenSearch::importance(const Rect& superblock) const {
  return importance_[(superblock.y - part_.y) / kSuperblock][(superblock.x - part_.x) / kSuperblock];
}

ScreenSearch::Copy ScreenSearch::find_copy(const SearchScope& scope, const Site& site, MarkContext& context,
                                           float budget) const {
  const Rect& rect = site.rect;
  const ConstSamples source = scope.source.at(rect.x, rect.y);
  Copy best{.cost = budget};
  const auto consider = [&](Pair offset) {
    const ConstSamples copied = scope.part.plane.samples.at(rect.x + offset[0], rect.y + offset[1]);
    const float error = search_kernels().squared_error(source, copied, site.size()) / scope.quantiser.lambda;
    if (error + 1 >= best.cost) return;
    const Mark mark{ScreenTool::kCopy, offset};
    const float bits = bits_of([&](BinCounter& c) { code_mark(c, scope.part, site, context, mark); });
    if (error + bits < best.cost) best = {mark, bits, error + bits};
  };
  for (const Pair offset : context.list(ScreenTool::kCopy).pairs()) consider(offset);
  for (const PatchIndex& index : indexes_) {
    size_t count = 1;
    for (int round = 0; round < kAskedCells && best.cost > kLeastCostForNewOffsets; ++round) {
      const std::optional<Rect> cell = rarest_cell(index, rect, count);
      if (!cell) break;
      const auto places = index.places_like(cell->x, cell->y);
      count = places.size();
      for (const PatchIndex::Place& place : places.last(std::min(count, kAskedPlaces))) {
        const Rect there = index.rect_of(place);
        const Pair offset{static_cast<int16_t>(there.x - cell->x), static_cast<int16_t>(there.y - cell->y)};
        if (can_copy(scope.part, rect, offset)) consider(offset);
      }
    }
  }
  return best;
}

BlockChoice ScreenSearch::search(const SearchScope& scope, const Site& site, const Block* earlier, int seed,
                                 BlockMatrix& levels) const {
  // What lost among other neighbours will lose again.
  const ScreenTool won = earlier != nullptr ? earlier->predictor.mark.tool : ScreenTool::kNone;
  BlockChoice best{{}, kInfinity};
  if (won == ScreenTool::kNone) best = search_block(scope, site, earlier, seed, levels);
  if (best.cost < kLeastCostForMarks) return best;

  MarkContext context(scope.part, site);
  const Copy copy = find_copy(scope, site, context, kMendableCost * best.cost);
  if (copy.mark.tool == ScreenTool::kCopy && copy.bits < best.cost) {
    const Scratch<Snapshot> snapshot;
    snapshot->take(scope.part.plane, site.rect);
    const Block block{predictor_of(copy.mark), false, {}};
    const Scratch<BlockMatrix> trial;
    if (const BlockChoice choice = search_block(scope, site, &block, seed, *trial); choice.cost < best.cost) {
      best = choice;
      std::copy_n(trial->values, level_count(site.rect, best.block), levels.values);
    } else {
      snapshot->restore(scope.part.plane, site.rect);
    }
  }
  if (earlier == nullptr || won == ScreenTool::kRamp)
    best = search_ramp(scope, site, context, best.cost, levels).value_or(best);
  return best.cost < kInfinity ? best : search_block(scope, site, nullptr, seed, levels);
}

}  // namespace gfc

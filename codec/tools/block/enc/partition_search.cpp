#include "tools/block/enc/partition_search.h"

#include <cmath>
#include <limits>
#include <optional>

#include "base/scratch.h"
#include "entropy/enc/bin_writer.h"
#include "tools/block/block_syntax.h"
#include "tools/block/enc/screen_search.h"
#include "tools/block/enc/snapshot.h"
#include "tools/block/enc/split_forecast.h"

namespace gfc {
namespace {

constexpr float kInfinity = std::numeric_limits<float>::infinity();
constexpr int kCellsAcross = kSuperblock / kCell;

class PartitionSearch {
 public:
  explicit PartitionSearch(const SearchScope& scope) : scope_(scope), part_(scope.part) {}

  SuperblockPlan run(const Rect& superblock) {
    if (part_.plane.prediction != nullptr && scope_.settings.toolset == GFC_TOOLSET_ALL) forecast_.emplace(scope_);
    if (scope_.settings.own_search) own_searcher_ = scope_.settings.own_search(scope_, superblock);
    search({superblock}, kInfinity, kModeUnknown);
    part_.plane.cells.fill(cells_of(superblock.clipped_to(part_.rect)), {});
    return std::move(plan_);
  }

 private:
  // What is known of a node while its splits are tried.
  struct Trials {
    std::array<float, 6> costs{kInfinity, kInfinity, kInfinity, kInfinity, kInfinity, kInfinity};
    Block whole;
    size_t best_blocks = 1;
    Split best = Split::kNone;

    float cost(Split split) const { return costs[static_cast<int>(split)]; }
  };

  bool is_worth_trying(const Node& node, Split split, const Trials& trials) {
    const SearchSettings& settings = scope_.settings;
    const Rect& rect = node.rect;
    if (!node.allows(split)) return false;
    if (settings.toolset != GFC_TOOLSET_ALL) {
      constexpr int kSide = 8;
      if (rect.width > kSide && rect.height > kSide) return split == Split::kQuad;
      return split == (rect.width > kSide ? Split::kTwoColumns : rect.height > kSide ? Split::kTwoRows : Split::kNone);
    }
    if (forecast_ && !forecast_->is_promising(node, split)) return false;

    if (split == Split::kNone || trials.cost(trials.best) == kInfinity) return true;
    if (forecast_) return true;
    const float whole = trials.cost(Split::kNone);
    if (whole < settings.split_margin * (trials.whole.coded ? 1.0F : 2.0F)) return false;
    if (split == Split::kQuad) return true;
    if (node.depth >= settings.split_depth) return false;
    if (!trials.whole.coded && node.depth > 0 && scope_.screen == nullptr) return false;
    // Halves seldom win where quarters went much finer, or where they lost clearly.
    if (trials.best == Split::kQuad && trials.best_blocks > 12) return false;
    if (node.allows(Split::kQuad) && trials.cost(Split::kQuad) > whole * 1.1 + 10) return false;
    if (split == Split::kTwoRows || split == Split::kTwoColumns) return true;
    const float rows = trials.cost(Split::kTwoRows);
    const float columns = trials.cost(Split::kTwoColumns);
    const float halves = split == Split::kThreeRows ? rows : columns;
    return settings.thirds && halves == std::min(rows, columns) && halves < trials.cost(trials.best) * 1.02;
  }

  float search_whole(Site site, int seed, Block& block) {
    site.measure_border(part_);
    const Rect& rect = site.rect;
    const int position = (rect.y % kSuperblock / kCell) * kCellsAcross + rect.x % kSuperblock / kCell;
    uint16_t& slot = earlier_index_[site.log2_height - 2][site.log2_width - 2][position];
    const Scratch<BlockMatrix> room;
    BlockMatrix& levels = *room;
    const Block* earlier = slot != 0 ? &earlier_[slot - 1] : nullptr;
    const BlockChoice choice = own_searcher_              ? own_searcher_(site, seed, levels)
                               : scope_.screen != nullptr ? scope_.screen->search(scope_, site, earlier, seed, levels)
                                                          : search_block(scope_, site, earlier, seed, levels);
    block = choice.block;
    if (slot == 0) {
      earlier_.push_back(block);
      slot = static_cast<uint16_t>(earlier_.size());
    }
    plan_.add_block(rect, block, levels);
    return choice.cost + scope_.settings.block_price;
  }

  // Gives up once the budget is spent, and then returns a guess at the whole cost, which is above it.
  float search_children(const Node& node, Split split, float budget, int seed) {
    float total = 0;
    int area = 0;
    for (const Node& child : Children(node, split, part_.rect)) {
      total += search(child, budget - total, seed);
      area += child.rect.area();
      if (total < budget) continue;
      // At fine steps a cost can be negative, as it rests on the bases being exactly orthogonal.
      const float left = static_cast<float>(node.rect.area() - area) / static_cast<float>(node.rect.area());
      return total + 0.25F * left * std::abs(total);
    }
    return total;
  }

  // Adds the node's best choices to the plan, and reconstructs it.
  float search(const Node& node, float budget, int seed) {
    if (const Split forced = node.forced_split(part_.rect); forced != Split::kNone) {
      return search_children(node, forced, kInfinity, seed);
    }
    const Site site(part_, node.rect);
    const SuperblockPlan::Mark start = plan_.mark();
    Trials trials;
    const Scratch<Snapshot> snapshot;
    bool best_in_place = false;
    for (const Split split :
         {Split::kNone, Split::kQuad, Split::kTwoRows, Split::kTwoColumns, Split::kThreeRows, Split::kThreeColumns}) {
      if (!is_worth_trying(node, split, trials)) continue;
      if (best_in_place) snapshot->take(part_.plane, node.rect);
      if (split != Split::kNone) part_.plane.cells.fill(cells_of(node.rect), {});
      const SuperblockPlan::Mark before = plan_.mark();
      const float best = trials.cost(trials.best);
      plan_.add_split(split);
      float cost = bits_of([&](BinCounter& c) { code_split(c, part_, node, site, split); });
      if (split == Split::kNone) {
        cost += search_whole(site, seed, trials.whole);
      } else {
        cost += search_children(node, split, std::min(budget, best) - cost, trials.whole.predictor.mode);
      }
      trials.costs[static_cast<int>(split)] = cost;
      best_in_place = cost < best;
      if (best_in_place) {
        trials.best = split;
        trials.best_blocks = plan_.mark().blocks - before.blocks;
        plan_.erase(start, before);
      } else {
        plan_.erase(before, plan_.mark());
      }
    }
    if (!best_in_place) snapshot->restore(part_.plane, node.rect);
    return trials.cost(trials.best);
  }

  const SearchScope& scope_;
  const Part& part_;
  BlockSearcher own_searcher_;
  SuperblockPlan plan_;
  std::optional<SplitForecast> forecast_;
  // Different splits lead to the same rectangles. An index counts from 1.
  std::vector<Block> earlier_;
  uint16_t earlier_index_[5][5][kCellsAcross * kCellsAcross] = {};
};

template <class T>
void erase_range(std::vector<T>& items, size_t from, size_t to) {
  items.erase(items.begin() + static_cast<ptrdiff_t>(from), items.begin() + static_cast<ptrdiff_t>(to));
}

}  // namespace

void SuperblockPlan::add_block(const Rect& rect, const Block& block, const BlockMatrix& levels) {
  blocks_.push_back(block);
  levels_.insert(levels_.end(), levels.values, levels.values + level_count(rect, block));
}

void SuperblockPlan::erase(const Mark& from, const Mark& to) {
  erase_range(splits_, from.splits, to.splits);
  erase_range(blocks_, from.blocks, to.blocks);
  erase_range(levels_, from.levels, to.levels);
}

Block SuperblockPlan::next_block(const Site& site, BlockMatrix& levels) {
  const Rect& rect = site.rect;
  const Block& block = blocks_[read_.blocks++];
  std::copy_n(levels_.data() + read_.levels, level_count(rect, block), levels.values);
  read_.levels += level_count(rect, block);
  return block;
}

SuperblockPlan search_superblock(const SearchScope& scope, const Rect& superblock) {
  return Scratch<PartitionSearch>(scope)->run(superblock);
}

}  // namespace gfc

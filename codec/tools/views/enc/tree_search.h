// Finds the cheapest tree for one root of a map.
#pragma once

#include <limits>

#include "entropy/enc/bin_writer.h"
#include "tools/views/enc/label_search.h"

namespace gfc {

constexpr float kUnaffordable = std::numeric_limits<float>::infinity();

// choose(rect, leaf) sets the best leaf for a rectangle, and returns its cost.
template <class Map, class Choose>
class TreeSearch {
 public:
  // `floor` has the cost of the best label for every cell.
  TreeSearch(Map& map, Model& model, const CellCosts& floor, MapCost cost, Choose choose,
             TreeScript<typename Map::Leaf>& script)
      : map_(map), model_(model), floor_(floor), cost_(cost), choose_(choose), script_(script) {}

  float search(const Rect& rect) {
    // In bits, against the floor.
    constexpr float kLeastSplitGain = 10;
    const typename Map::State start = map_.state;
    Split best = Split::kNone;
    float best_cost = kUnaffordable;
    std::array<typename Map::Leaf, 2> best_leaves;
    const auto split_cost = [&](Split split) {
      map_.state = start;
      return cost_.bit_weight * bits_of([&](BinCounter& c) { map_.code_split(c, model_, rect, split); });
    };
    const auto may_gain = [&] {
      return rect.width > cost_.least_side && best_cost - floor_.over(rect) > kLeastSplitGain * cost_.bit_weight;
    };
    for (const Split split : {Split::kNone, Split::kTwoRows, Split::kTwoColumns}) {
      if (split != Split::kNone && !may_gain()) break;
      float cost = split_cost(split);
      std::array<typename Map::Leaf, 2> leaves;
      int count = 0;
      map_.for_each_child(rect, split, [&](const Rect& child) {
        cost += choose_(child, leaves[count]);
        map_.apply(child, leaves[count++]);
      });
      if (cost >= best_cost) continue;
      best = split;
      best_cost = cost;
      best_leaves = leaves;
    }
    if (may_gain()) {
      const size_t splits = script_.splits.size();
      const size_t leaves = script_.leaves.size();
      script_.splits.push_back(Split::kQuad);
      float cost = split_cost(Split::kQuad);
      map_.for_each_child(rect, Split::kQuad, [&](const Rect& child) { cost += cost < best_cost ? search(child) : 0; });
      if (cost < best_cost) return cost;
      script_.splits.resize(splits);
      script_.leaves.resize(leaves);
    }
    script_.splits.push_back(best);
    map_.state = start;
    int count = 0;
    map_.for_each_child(
        rect, best, [&](const Rect& child) { map_.apply(child, script_.leaves.emplace_back(best_leaves[count++])); });
    return best_cost;
  }

 private:
  Map& map_;
  Model& model_;
  const CellCosts& floor_;
  MapCost cost_;
  Choose choose_;
  TreeScript<typename Map::Leaf>& script_;
};

}  // namespace gfc

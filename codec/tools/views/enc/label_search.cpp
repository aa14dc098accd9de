#include "tools/views/enc/label_search.h"

#include <limits>

#include "entropy/enc/bin_writer.h"

namespace gfc {
namespace {

// In bits, against the best label for every cell.
constexpr float kLeastSplitGain = 10;
// The uncoded cost of a cell at which the curve bends.
constexpr double kKneeBits = 20;

constexpr float kInfinity = std::numeric_limits<float>::infinity();

class LabelSearch {
 public:
  LabelSearch(LabelMap& map, Model& model, const RootOptions& options, MapCost cost, LabelScript& script)
      : map_(map),
        model_(model),
        options_(options),
        bit_weight_(cost.bit_weight),
        least_side_(cost.least_side),
        script_(script) {
    CellCosts::Cells least;
    for (int y = 0; y < CellCosts::kSide; ++y) {
      for (int x = 0; x < CellCosts::kSide; ++x) {
        least[y][x] = map.inherited() != nullptr ? options.inherited.over({x, y, 1, 1}) : kInfinity;
        for (const LabelOption& option : options.labels)
          least[y][x] = std::min(least[y][x], option.costs.over({x, y, 1, 1}));
      }
    }
    floor_ = CellCosts(least);
  }

  float search(const Rect& rect) {
    Split best = Split::kNone;
    float best_cost = kInfinity;
    std::array<LabelLeaf, 2> best_leaves;
    const auto split_cost = [&](Split split) {
      return bit_weight_ * bits_of([&](BinCounter& c) { map_.code_split(c, model_, rect, split); });
    };
    const auto may_gain = [&] {
      return rect.width > least_side_ && best_cost - floor_.over(rect) > kLeastSplitGain * bit_weight_;
    };
    for (const Split split : {Split::kNone, Split::kTwoRows, Split::kTwoColumns}) {
      if (split != Split::kNone && !may_gain()) break;
      float cost = split_cost(split);
      std::array<LabelLeaf, 2> leaves;
      int count = 0;
      map_.for_each_child(rect, split, [&](const Rect& child) { cost += choose_leaf(child, leaves[count++]); });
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
    int count = 0;
    map_.for_each_child(
        rect, best, [&](const Rect& child) { map_.apply(child, script_.leaves.emplace_back(best_leaves[count++])); });
    return best_cost;
  }

 private:
  float choose_leaf(const Rect& rect, LabelLeaf& best) {
    float best_cost = kInfinity;
    const auto consider = [&](const LabelLeaf& leaf, float cost) {
      if (cost >= best_cost) return;
      cost += bit_weight_ * bits_of([&](BinCounter& c) { map_.code_leaf(c, model_, rect, leaf); });
      if (cost >= best_cost) return;
      best_cost = cost;
      best = leaf;
    };
    if (map_.inherited() != nullptr) consider({LabelSource::kInherited, 0}, options_.inherited.over(rect));
    const std::optional<int> left = map_.neighbour(rect, LabelSource::kLeft);
    const std::optional<int> above = map_.neighbour(rect, LabelSource::kAbove);
    std::pair<float, int> closest{kInfinity, 0};
    for (const LabelOption& option : options_.labels) {
      const float cost = option.costs.over(rect);
      if (option.value == left) {
        consider({LabelSource::kLeft, option.value}, cost);
      } else if (option.value == above) {
        consider({LabelSource::kAbove, option.value}, cost);
      } else if (cost < closest.first) {
        closest = {cost, option.value};
      }
    }
    consider({LabelSource::kSent, closest.second}, closest.first);
    map_.apply(rect, best);
    return best_cost;
  }

  LabelMap& map_;
  Model& model_;
  const RootOptions& options_;
  float bit_weight_;
  int least_side_;
  LabelScript& script_;
  CellCosts floor_;
};

}  // namespace

CellCosts::CellCosts(const Cells& cells) {
  for (int y = 0; y < kSide; ++y) {
    float row = 0;
    for (int x = 0; x < kSide; ++x) {
      row += cells[y][x];
      sums_[y + 1][x + 1] = sums_[y][x + 1] + row;
    }
  }
}

std::vector<int> most_voted(const std::map<int, float>& votes, size_t count) {
  std::vector<std::pair<float, int>> ranked;
  ranked.reserve(votes.size());
  for (const auto& [value, total] : votes) ranked.emplace_back(-total, value);
  std::ranges::sort(ranked);
  std::vector<int> values(std::min(count, ranked.size()));
  for (size_t i = 0; i < values.size(); ++i) values[i] = ranked[i].second;
  return values;
}

float search_labels(LabelMap& map, Model& model, const Rect& root, const RootOptions& options, MapCost cost,
                    LabelScript& script) {
  return LabelSearch(map, model, options, cost, script).search(root);
}

ResidualCost::ResidualCost(double lambda) {
  per_knee_ = static_cast<float>(1 / (kKneeBits * lambda));
  bits_per_octave_ = static_cast<float>(kKneeBits / (1 << 23));
}

}  // namespace gfc

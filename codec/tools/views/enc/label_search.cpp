#include "tools/views/enc/label_search.h"

#include "tools/views/enc/tree_search.h"

namespace gfc {
namespace {

// The uncoded cost of a cell at which the curve bends.
constexpr double kKneeBits = 20;

CellCosts floor_of(const LabelMap& map, const RootOptions& options) {
  CellCosts::Cells least;
  for (int y = 0; y < CellCosts::kSide; ++y) {
    for (int x = 0; x < CellCosts::kSide; ++x) {
      least[y][x] = map.inherited() != nullptr ? options.inherited.over({x, y, 1, 1}) : kUnaffordable;
      for (const LabelOption& option : options.labels)
        least[y][x] = std::min(least[y][x], option.costs.over({x, y, 1, 1}));
    }
  }
  return CellCosts(least);
}

float choose_leaf(const LabelMap& map, Model& model, const RootOptions& options, float bit_weight, const Rect& rect,
                  LabelLeaf& best) {
  float best_cost = kUnaffordable;
  const auto consider = [&](const LabelLeaf& leaf, float cost) {
    if (cost >= best_cost) return;
    cost += bit_weight * bits_of([&](BinCounter& c) { map.code_leaf(c, model, rect, leaf); });
    if (cost >= best_cost) return;
    best_cost = cost;
    best = leaf;
  };
  if (map.inherited() != nullptr) consider({LabelSource::kInherited, 0}, options.inherited.over(rect));
  const std::optional<int> left = map.neighbour(rect, LabelSource::kLeft);
  const std::optional<int> above = map.neighbour(rect, LabelSource::kAbove);
  std::pair<float, int> closest{kUnaffordable, 0};
  for (const LabelOption& option : options.labels) {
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
  return best_cost;
}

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
  const auto choose = [&](const Rect& rect, LabelLeaf& best) {
    return choose_leaf(map, model, options, cost.bit_weight, rect, best);
  };
  const CellCosts floor = floor_of(map, options);
  return TreeSearch(map, model, floor, cost, choose, script).search(root);
}

void ResidualCost::discount_rival(const Plane<float>& rival, const Rect& cells, CellCosts::Cells& costs) const {
  constexpr float kSavedShare = 0.7F;
  for (int y = 0; y < cells.height; ++y) {
    for (int x = 0; x < cells.width; ++x)
      costs[y][x] -= kSavedShare * std::max(costs[y][x] - of_cell(rival[cells.y + y][cells.x + x]), 0.0F);
  }
}

ResidualCost::ResidualCost(double lambda) {
  per_knee_ = static_cast<float>(1 / (kKneeBits * lambda));
  bits_per_octave_ = static_cast<float>(kKneeBits / (1 << 23));
}

}  // namespace gfc

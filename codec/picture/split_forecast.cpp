#include "picture/split_forecast.h"

#include <limits>

#include "base/tune.h"

namespace gfc {

SplitForecast::Costs& SplitForecast::costs_of(const Rect& rect) {
  const int cell = (rect.y % kSuperblock / kCell) * (kSuperblock / kCell) + rect.x % kSuperblock / kCell;
  uint16_t& index = index_[floor_log2(rect.height) - 2][floor_log2(rect.width) - 2][cell];
  if (index != 0) return costs_[index - 1];
  const PlaneState& plane = scope_.part.plane;
  Residual residual(scope_.part.bases, scope_.quantiser, {rect.width, rect.height});
  residual.use_sparse_curve();
  residual.load(scope_.source.at(rect.x, rect.y), plane.prediction->at(rect.x, rect.y));
  const float uncoded = residual.uncoded_cost();
  const float overhead = TUNE(FC_CODED, 4);
  const float coded = uncoded > 2 * overhead ? overhead + residual.estimate({rect.width}, {rect.height}) : uncoded;
  costs_.push_back({uncoded, static_cast<float>(TUNE(FC_BLOCK, 1)) + std::min(uncoded, coded), {}});
  index = static_cast<uint16_t>(costs_.size());
  return costs_.back();
}

float SplitForecast::cost(const Node& node, Split split) {
  const Costs costs = costs_of(node.rect);
  if (split == Split::kNone) return costs.whole;
  const SearchSettings& settings = scope_.settings;
  const bool thirds = split == Split::kThreeRows || split == Split::kThreeColumns;
  const bool too_deep = split != Split::kQuad && node.depth >= settings.split_depth;
  // Error that is spread thin, and that no transform gathers, will not gather in a smaller block either.
  const bool quiet = costs.whole > costs.uncoded && costs.uncoded < TUNE(FC_QUIET, 0.3) * node.rect.area() &&
                     (split != Split::kQuad || costs.uncoded < TUNE(FC_QUIET2, 0.1) * node.rect.area());
  if (!node.allows(split) || too_deep || quiet || (thirds && !settings.thirds) || costs.whole < settings.split_margin) {
    return std::numeric_limits<float>::infinity();
  }
  float total = TUNE(FC_SPLIT, 2);
  for (const Node& child : Children(node, split, scope_.part.rect)) total += best_cost(child);
  return total;
}

float SplitForecast::best_cost(const Node& node) {
  float best = costs_of(node.rect).best[node.depth];
  if (best > 0) return best;
  best = cost(node, Split::kNone);
  for (int split = 1; split < 6; ++split) best = std::min(best, cost(node, static_cast<Split>(split)));
  return costs_of(node.rect).best[node.depth] = best;
}

bool SplitForecast::is_promising(const Node& node, Split split) {
  const float best = best_cost(node);
  const float gain = std::max(costs_of(node.rect).uncoded - best, 0.0F);
  const float slack = TUNE(FC_SLACK, 0.04) * std::min(best, gain) + TUNE(FC_SLACK0, 3);
  return cost(node, split) <= best + slack * (split == Split::kNone ? TUNE(FC_WHOLE, 3) : 1);
}

}  // namespace gfc

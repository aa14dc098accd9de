#include "tools/block/enc/split_forecast.h"

#include <limits>

namespace gfc {
namespace {

// Typical side information.
constexpr float kBlockBits = 1;
constexpr float kCodedBits = 2.5F;
constexpr float kSplitBits = 2;

}  // namespace

SplitForecast::Costs& SplitForecast::costs_of(const Rect& rect) {
  const int cell = (rect.y % kSuperblock / kCell) * (kSuperblock / kCell) + rect.x % kSuperblock / kCell;
  uint16_t& index = index_[floor_log2(rect.height) - 2][floor_log2(rect.width) - 2][cell];
  if (index != 0) return costs_[index - 1];
  const PlaneState& plane = scope_.part.plane;
  Residual residual(scope_.part.bases, scope_.at(rect).quantiser, {rect.width, rect.height},
                    scope_.settings.skips_unlikely);
  residual.use_sparse_curve();
  static constexpr Sample kZeros[kSuperblock] = {};
  residual.load(scope_.source.at(rect.x, rect.y),
                plane.prediction != nullptr ? plane.prediction->at(rect.x, rect.y) : ConstSamples{kZeros, 0});
  const float uncoded = residual.uncoded_cost();

  const float coded = uncoded > 3 * kCodedBits ? kCodedBits + residual.estimate({rect.width}, {rect.height}) : uncoded;
  costs_.push_back({uncoded, kBlockBits + std::min(uncoded, coded), {}});
  index = static_cast<uint16_t>(costs_.size());
  return costs_.back();
}

float SplitForecast::gain_of_coding(const Rect& rect) {
  const Costs& costs = costs_of(rect);
  constexpr float kCostOfSignalling = 3;
  return costs.uncoded - costs.whole - kCostOfSignalling;
}

float SplitForecast::cost(const Node& node, Split split) {
  const Costs costs = costs_of(node.rect);
  if (split == Split::kNone) return costs.whole;
  const SearchSettings& settings = scope_.settings;
  const bool thirds = split == Split::kThreeRows || split == Split::kThreeColumns;
  const bool too_deep = split != Split::kQuad && node.depth >= settings.split_depth;
  // Error that is spread thin, and that no transform gathers, will not gather in a smaller block either.
  const bool quiet = costs.whole > costs.uncoded &&
                     costs.uncoded < (split == Split::kQuad ? 0.1F : 0.3F) * static_cast<float>(node.rect.area());
  if (!node.allows(split) || too_deep || quiet || (thirds && !settings.thirds) || costs.whole < settings.split_margin) {
    return std::numeric_limits<float>::infinity();
  }
  float total = kSplitBits;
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
  const float slack = scope_.settings.forecast_slack * (3 + 0.04F * std::min(best, gain));
  // A whole block is cheap to search, and may use intra prediction, which the forecast leaves out.
  return cost(node, split) <= best + (split == Split::kNone ? 3 * slack : slack);
}

}  // namespace gfc

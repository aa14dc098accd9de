#include "tools/block/enc/greedy_search.h"

namespace gfc {
namespace {

constexpr int kLargestCodedArea = 32 * 32;
// In bits. The forecast counts each quarter's mean, which intra prediction gives for nothing.
constexpr float kLeastGainToSplit = 30;
constexpr float kCostOfInterSplit = 10;
constexpr float kCostOfIntraSplit = -15;

}  // namespace

Split GreedySearch::next_split(const Node& node) {
  const Rect& rect = node.rect;
  if (!node.allows(Split::kQuad)) return Split::kNone;
  const Children quarters(node, Split::kQuad, scope_.part.rect);
  // The largest transforms are too slow, so such a block stays whole only if it needs none.
  if (rect.area() > kLargestCodedArea) {
    const auto pays = [&](const Node& quarter) { return forecast_.gain_of_coding(quarter.rect) > 0; };
    const bool stays_whole = scope_.part.plane.is_inter() != 0 && std::none_of(quarters.begin(), quarters.end(), pays);
    return stays_whole ? Split::kNone : Split::kQuad;
  }
  if (forecast_.gain_of_coding(rect) < kLeastGainToSplit) return Split::kNone;
  float parts = scope_.part.plane.is_inter() != 0 ? kCostOfInterSplit : kCostOfIntraSplit;
  for (const Node& quarter : quarters) parts += forecast_.cost_as_one(quarter.rect);
  return parts < forecast_.cost_as_one(rect) ? Split::kQuad : Split::kNone;
}

Block GreedySearch::next_block(const Site& site, BlockMatrix& levels) {
  if (scope_.part.plane.is_inter() == 0) return search_block(scope_, site, nullptr, kModeUnknown, levels).block;
  const Block plain{{kModeInter}, false, {}};
  if (site.rect.area() > kLargestCodedArea || forecast_.gain_of_coding(site.rect) <= 0) return plain;
  return search_block(scope_, site, &plain, kModeUnknown, levels).block;
}

}  // namespace gfc

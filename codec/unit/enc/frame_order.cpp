#include "unit/enc/frame_order.h"

namespace gfc {
namespace {

// More gain nothing, and each costs a warp.
constexpr size_t kReferences = 2;

// Puts them in the order of the candidates.
void give_references(Timeline& timeline, std::span<const int> ranks) {
  const int rank = static_cast<int>(timeline.order.size()) - 1;
  std::vector<int> references = reference_candidates(timeline.as_row(), timeline.order, rank);
  std::erase_if(references, [&](int other) { return std::ranges::count(ranks, other) == 0; });
  timeline.order[rank].references = std::move(references);
}

void start_order(Timeline& timeline) {
  timeline.order.clear();
  for (int position = 0; position < timeline.taken; ++position) timeline.order.push_back({position, {}});
}

class Hierarchy {
 public:
  explicit Hierarchy(Timeline& timeline) : timeline_(timeline), depths_(timeline.taken, -1) {}

  // Frames of the same depth do not lean on each other, so threads can share them and a seek can pass them over.
  void place(int position, int depth) {
    std::array<std::vector<std::pair<int, int>>, 2> sides;
    for (const int rank : all_views(timeline_.order)) {
      const int offset = timeline_.order[rank].position - position;
      if (depths_[rank] < depth) sides[offset > 0 ? 1 : 0].emplace_back(std::abs(offset), rank);
    }
    std::vector<std::tuple<int, int, int>> wishes;
    for (auto& side : sides) {
      std::ranges::sort(side);
      for (size_t i = 0; i < side.size(); ++i) wishes.emplace_back(i > 0 ? 1 : 0, side[i].first, side[i].second);
    }
    std::ranges::sort(wishes);
    std::vector<int> ranks(std::min(wishes.size(), kReferences));
    for (size_t i = 0; i < ranks.size(); ++i) ranks[i] = std::get<2>(wishes[i]);
    timeline_.order.push_back({position, {}});
    depths_.push_back(depth);
    give_references(timeline_, ranks);
  }

  void fill(int first, int last, int depth) {
    if (last - first < 2) return;
    const int middle = (first + last) / 2;
    place(middle, depth);
    fill(first, middle, depth + 1);
    fill(middle, last, depth + 1);
  }

 private:
  Timeline& timeline_;
  std::vector<int> depths_;
};

}  // namespace

void order_in_hierarchy(Timeline& timeline) {
  start_order(timeline);
  Hierarchy hierarchy(timeline);
  const int last = timeline.taken + timeline.frames - 1;
  // A key frame in the middle is nearer to all others.
  const int anchor = timeline.taken > 0 ? timeline.taken - 1 : last / 2;
  if (timeline.taken == 0) hierarchy.place(anchor, 0);
  if (timeline.taken == 0 && anchor > 0) {
    hierarchy.place(0, 1);
    hierarchy.fill(0, anchor, 2);
  }
  if (last > anchor) hierarchy.place(last, 1);
  hierarchy.fill(anchor, last, 2);
}

void order_without_delay(Timeline& timeline, int earlier_frames) {
  start_order(timeline);
  timeline.order.push_back({timeline.taken, {}});
  const int good = timeline.taken - 1 - (earlier_frames + kLowDelayPeriod - 1) % kLowDelayPeriod;
  std::vector<int> ranks;
  for (const int rank : {timeline.taken - 1, good, timeline.taken - 2}) {
    if (rank >= 0 && std::ranges::count(ranks, rank) == 0 && ranks.size() < kReferences) ranks.push_back(rank);
  }
  give_references(timeline, ranks);
}

}  // namespace gfc

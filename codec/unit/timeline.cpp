#include "unit/timeline.h"

namespace gfc {
namespace {

// The nearest frame on the other side of the first comes second.
std::vector<int> references_in_time(const ViewPlan& order, int rank) {
  std::vector<int> references = order[rank].references;
  const auto is_earlier = [&](int other) { return order[other].position < order[rank].position; };
  const auto opposite =
      std::ranges::find_if(references, [&](int other) { return is_earlier(other) != is_earlier(references[0]); });
  if (opposite != references.end()) std::rotate(references.begin() + 1, opposite, opposite + 1);
  return references;
}

}  // namespace

ViewPlan plan_of(const Timeline& timeline) {
  const auto views = static_cast<int>(timeline.views.size());
  ViewPlan plan;
  for (const int rank : all_views(timeline.order)) {
    const std::vector<int> frames = references_in_time(timeline.order, rank);
    const size_t most = std::min<size_t>(frames.size() + timeline.most_across, kMaxReferences);
    const size_t room = rank < timeline.taken ? 0 : frames.empty() ? kMaxReferences : most;
    for (int view = 0; view < views; ++view) {
      plan.push_back({timeline.views[view].position, {}, timeline.frame_at(rank)});
      std::vector<int>& references = plan.back().references;
      for (const int other : frames) references.push_back(other * views + view);
      for (const int other : timeline.views[view].references) {
        if (references.size() < room) references.push_back(rank * views + other);
      }
    }
  }
  return plan;
}

uint32_t identity_of(const Timeline& timeline, std::span<const Segment> segments) {
  FieldWriter words;
  words.word("link", timeline.link);
  for (const Segment& segment : segments) words.word("segment_crc", segment.checksum);
  return describe_segment(words.finish()).checksum;
}

std::vector<int> frames_read_for(const Timeline& timeline) {
  std::vector<int> counts(timeline.frames);
  for (int own = 0; own < timeline.frames; ++own) counts[timeline.frame_at(timeline.taken + own)] = own + 1;
  for (int frame = 1; frame < timeline.frames; ++frame) counts[frame] = std::max(counts[frame], counts[frame - 1]);
  return counts;
}

}  // namespace gfc

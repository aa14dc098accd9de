#include "unit/cut.h"

namespace gfc {
namespace {

size_t held_segments(const UnitHeader& header, int last_place) {
  int held = 0;
  for (const int index : header.own_views()) {
    if (header.place_of(index) <= last_place) held = index + 1 - header.taken_views();
  }
  return held;
}

// A list of patterns holds for any views.
void cut_names(size_t views, size_t shown, Bytes& list) {
  const auto first_end = std::ranges::find(list, 0);
  if (std::cmp_not_equal(std::ranges::count(list, 0), views) || std::find(list.begin(), first_end, '\t') != first_end)
    return;
  auto end = list.begin();
  for (size_t i = 0; i < shown; ++i) end = std::find(end, list.end(), 0) + 1;
  list.erase(end, list.end());
}

}  // namespace

std::optional<int> read_cut(const UnitHead& head, const UnitHeader& header) {
  const auto chunk = std::ranges::find(head.chunks, kCutTag, &Chunk::tag);
  if (chunk == head.chunks.end()) return std::nullopt;
  const Grid& grid = header.description.grid;
  int last_place = 0;
  FieldReader(chunk->payload).number("last_place", last_place, 0, header.timeline.frames * grid.positions() - 1);
  if (!grid.present[last_place % grid.positions()]) throw Error(GFC_ERROR_DAMAGED, "a cut unit ends in a gap");
  for (const Segment& segment : std::span(head.segments).subspan(held_segments(header, last_place))) {
    if (segment.size > 0 || segment.checksum != 0)
      throw Error(GFC_ERROR_DAMAGED, "a cut unit has a segment after those that it holds");
  }
  return last_place;
}

std::pair<Bytes, uint64_t> cut_head(const UnitHead& head, const UnitHeader& header, int last_place) {
  std::vector<Chunk> chunks = head.chunks;
  std::erase_if(chunks, [](const Chunk& chunk) { return chunk.tag == kCutTag; });
  append_varint(chunks.emplace_back(Chunk{std::string(kCutTag), {}}).payload, last_place);
  std::vector<Segment> segments(head.segments.size());
  const size_t held = held_segments(header, last_place);
  std::copy_n(head.segments.begin(), held, segments.begin());
  return {write_unit_head(chunks, segments), segments[held - 1].offset + segments[held - 1].size - segments[0].offset};
}

void cut_description(int last_position, Description& description) {
  std::vector<bool>& present = description.grid.present;
  const size_t views = description.grid.view_count();
  std::fill(present.begin() + last_position + 1, present.end(), false);
  const size_t shown = description.grid.view_count();
  if (shown == views) return;

  if (std::optional<Timing>& timing = description.timing) {
    int64_t duration = 0;
    if (!__builtin_sub_overflow(timing->timestamps[shown], timing->timestamps[shown - 1], &duration) && duration > 0)
      timing->last_duration = duration;
    timing->timestamps.resize(shown);
  }
  description.metadata.erase("layo");
  for (const char* tag : {"name", "dnam", "path", "dpat"}) {
    if (const auto list = description.metadata.find(tag); list != description.metadata.end())
      cut_names(views, shown, list->second);
  }
}

}  // namespace gfc

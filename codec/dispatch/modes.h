// The table of modes, and what a decoder asks of a unit in any of them.
#pragma once

#include "unit/unit_decoder.h"

namespace gfc {

std::span<const Mode* const> all_modes();

// The first with this id, or null.
const Mode* find_mode(gfc_mode id);

struct ViewCost {
  int views = 0;
  uint64_t bytes = 0;
  double work = 0;  // Only in a group.
};

// A unit whose head has been read.
struct Unit {
  Unit(UnitHead unit_head, const Limits& limits);

  gfc_profile profile() const;
  ModeDemand view_demand() const;
  // Of all views, or of the one with this index in the plan and those that it needs.
  Demand demand(std::optional<int> only = std::nullopt) const;

  // These three are about all of the unit's own views and frames, unless it is cut.
  bool shows(int index) const { return !last_place || header.place_of(index) <= *last_place; }
  std::vector<int> shown_views() const;  // In the order of display.
  int shown_frames() const;

  // For a unit without Tool::kTime.
  ViewCost cost(int index) const;
  // Where each frame's packet starts in the source, and where the last one ends.
  std::vector<uint64_t> packet_bounds() const;

  const Segment& segment(int index) const { return head.segments[index - header.taken_views()]; }
  Bytes read_segment(Source& source, int index) const;
  // In the images, attached depth follows the format's channels.
  std::unique_ptr<ModeDecoder> make_decoder(ReferenceStore& store, ThreadPool& pool) const;
  // For a unit without Tool::kTime.
  void decode(Source& source, const DecodeRequest& request, ThreadPool& pool) const;
  // See ModeDecoder::regions.
  Plane<int32_t> regions(Source& source, int index) const;

  UnitHead head;
  UnitHeader header;
  std::optional<int> last_place;  // Of a cut unit.
};

}  // namespace gfc

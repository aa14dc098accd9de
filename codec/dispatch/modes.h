// The table of modes, and what a decoder asks of a unit in any of them.
#pragma once

#include "unit/unit_decoder.h"

namespace gfc {

std::span<const Mode* const> all_modes();

// The first with this id, or null.
const Mode* find_mode(gfc_mode id);

// A unit whose head has been read.
struct Unit {
  Unit(UnitHead unit_head, const Limits& limits);

  gfc_profile profile() const;
  // Of all views, or of the one with this index in the plan and those that it needs.
  Demand demand(std::optional<int> only = std::nullopt) const;

  Bytes read_segment(Source& source, int index) const;
  // In the images, attached depth follows the format's channels.
  void decode(Source& source, const DecodeRequest& request, ThreadPool& pool) const;
  // See ModeDecoder::regions.
  Plane<int32_t> regions(Source& source, int index) const;

  UnitHead head;
  UnitHeader header;
};

}  // namespace gfc

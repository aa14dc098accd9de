// A cut unit shows only its first views, in the order of display: see spec/carriage.md.
#pragma once

#include "unit/unit_header.h"

namespace gfc {

constexpr std::string_view kCutTag = "SHOW";

// The place of the last view that the unit shows, if it is cut.
std::optional<int> read_cut(const UnitHead& head, const UnitHeader& header);

// The head of the unit that ends at this place, and how many bytes of the body it keeps.
std::pair<Bytes, uint64_t> cut_head(const UnitHead& head, const UnitHeader& header, int last_place);

// Takes the views after this position out of a frame's description.
void cut_description(int last_position, Description& description);

}  // namespace gfc

#pragma once

#include "unit/unit_header.h"

namespace gfc::superray {

// The super-ray of each pixel of a view, row by row. Only its pane's map is decoded.
void read_labels(Source& source, const UnitHead& head, const UnitHeader& header, int index, std::span<uint32_t> labels);

}  // namespace gfc::superray

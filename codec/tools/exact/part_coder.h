#pragma once

#include "tools/exact/bit_coder.h"
#include "tools/exact/disparity_map.h"
#include "tools/exact/exact_view.h"
#include "tools/exact/view_header.h"

namespace gfc::exact {

// Codes one part of a view: its disparities, then each channel in turn. A writer finds its source in `disparities` and
// `image`. Both sides leave the decoded samples in that part of `image`, and touch no other.
void code_part(BitCoder& coder, const ViewHeader& header, const Rect& part, std::span<const ExactReference> references,
               PartMoves& moves, Image& image);

}  // namespace gfc::exact

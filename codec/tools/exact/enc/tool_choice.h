#pragma once

#include <vector>

#include "tools/exact/enc/exact_encoder.h"
#include "tools/exact/view_header.h"

namespace gfc::exact {

// The header that the statistics of a view call for and, at the highest efforts, its rivals.
// Each keeps the bound and the holes.
std::vector<ViewHeader> headers_to_try(const Image& source, const ExactSettings& settings, bool has_references);

}  // namespace gfc::exact

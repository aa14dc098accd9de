#pragma once

#include "tools/fast/syntax.h"

namespace gfc::fast {

// Chooses the header's table, hole and tolerance. In a depth map, 0 stays as it is and nothing else becomes it. With a
// table, it returns the symbol of each sample that the image has.
std::vector<uint16_t> survey_values(const Image& image, int max_error, bool is_depth, ViewHeader& header);

}  // namespace gfc::fast

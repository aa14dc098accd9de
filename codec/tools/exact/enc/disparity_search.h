#pragma once

#include "tools/exact/disparity_map.h"

namespace gfc::exact {

// The disparities with which the references best match `source` in one part. There must be a reference.
DisparityMap search_disparities(const Image& source, const Rect& part, std::span<const ExactReference> references);

}  // namespace gfc::exact

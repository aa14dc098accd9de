#pragma once

#include <vector>

#include "common/description.h"
#include "image/raster.h"

namespace gfcapps::files {

bool can_convert_matrix(int matrix);

// Turns a picture whose first channel holds Y into RGB. Chroma is interpolated linearly. What the format leaves
// unspecified is taken as FFmpeg takes it: BT.601, limited range, centred chroma. A window may start at an odd column
// or row of its view.
void convert_to_rgb(const YuvFormat& yuv, const std::vector<uint16_t>& cb, const std::vector<uint16_t>& cr,
                    Raster& raster, bool is_x_odd = false, bool is_y_odd = false);

}  // namespace gfcapps::files

// Depth maps in floating point are held as whole numbers of a step that the user states.
#pragma once

#include "image/raster.h"

namespace gfcapps::files {

// Throws if no step was stated.
PictureFormat float_format(const std::string& file, int width, int height, double step);

// 0, NaN and the infinities become holes. Throws for any other value that is not nearest to 1 to 65535 steps.
uint16_t steps_of(const std::string& file, double value, int x, int y, const PictureFormat& format);

// A row as 32-bit floats, the lowest byte first. A hole is 0. A map that did not come as floats has a step of 1.
void pack_floats(const Rows& rows, int y, uint8_t* bytes);

}  // namespace gfcapps::files

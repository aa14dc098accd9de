// Depth maps in floating point are held as whole numbers of a step that the user states.
#pragma once

#include "image/picture.h"

namespace cli {

// Throws if no step was stated.
PictureFormat float_format(const std::string& file, int width, int height, double step);

// 0, NaN and the infinities become holes. Throws for any other value that is not nearest to 1 to 65535 steps.
void store_float(const std::string& file, double value, int x, int y, Picture& picture);

// A hole is 0. A map that did not come as floats has a step of 1.
float float_of(uint16_t sample, const PictureFormat& format);

}  // namespace cli

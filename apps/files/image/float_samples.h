// A depth map of floats may be held as whole numbers of a step that the user states.
#pragma once

#include "common/failure.h"
#include "image/raster.h"

namespace gfcapps::files {

// Whether each value is 0, or is nearest to 1 to 65535 steps.
bool fits_steps(const Raster& floats, double step);
// 0, NaN and the infinities become holes. Throws for any other value that does not fit.
std::vector<uint16_t> row_in_steps(const std::string& file, const Raster& floats, int y, double step);
Raster in_steps(const std::string& file, const Raster& floats, double step);

// The values as 32-bit floats. Whole steps are multiplied by the step.
Raster as_floats(Rows rows);
// Of a 64-bit float, which only a stated step allows to be rounded.
uint32_t narrowed(const uint8_t* bytes);
UsageError wide_floats_error(const std::string& file);

}  // namespace gfcapps::files

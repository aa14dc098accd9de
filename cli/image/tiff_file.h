#pragma once

#include <span>

#include "base/input.h"
#include "base/output.h"
#include "image/picture.h"

namespace cli {

// Grey or RGB of 8 or 16 bits, with or without alpha, and one channel of floats: see float_samples.h.
bool is_tiff(std::span<const uint8_t> signature);
PictureFormat read_tiff_format(Input& input, double float_step);
Picture read_tiff(Input& input, double float_step);
void write_tiff(Picture picture, Writer& writer);

}  // namespace cli

#pragma once

#include <span>

#include "base/input.h"
#include "base/output.h"
#include "image/picture.h"

namespace cli {

bool is_png(std::span<const uint8_t> signature);

// A palette becomes RGB and a transparent colour becomes alpha. Anything else keeps its channels and depth.
PictureFormat read_png_format(Input& input);
Picture read_png(Input& input);

// Samples whose maximum PNG lacks are scaled up, and marked with their significant bits.
void write_png(Picture picture, Writer& writer);

}  // namespace cli

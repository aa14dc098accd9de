#pragma once

#include <vector>

#include "image/raster.h"

namespace cli {

// The fields have the meaning of the properties in gfc.h.
struct YuvFormat {
  int shift_x = 0;
  int shift_y = 0;
  int matrix = 2;
  int range = 0;
  int chroma_position = 0;

  int chroma_width(int width) const { return (width + shift_x) >> shift_x; }
  int chroma_height(int height) const { return (height + shift_y) >> shift_y; }
};

bool can_convert_matrix(int matrix);

// Turns a picture whose first channel holds Y into RGB. Chroma is interpolated linearly. What the format leaves
// unspecified is taken as FFmpeg takes it: BT.601, limited range, centred chroma.
void convert_to_rgb(const YuvFormat& yuv, const std::vector<uint16_t>& cb, const std::vector<uint16_t>& cr,
                    Raster& raster);

}  // namespace cli

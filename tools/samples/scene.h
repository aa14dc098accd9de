#pragma once

#include "common/picture.h"

namespace sample {

struct Camera {
  int width = 0;
  int height = 0;
  // How many pixels the nearest layer moves left and up, against the central view. The farthest moves the other way.
  double shift_x = 0;
  double shift_y = 0;
};

// Textured layers at several depths that hide one another: sky, hills, a slanted floor, a wall, a ball and a fence.
gfcapps::Picture render_scene(const Camera& camera);

}  // namespace sample

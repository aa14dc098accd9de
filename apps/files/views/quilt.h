// Looking Glass quilts: a line of views as the tiles of one image, from the bottom left, with the layout in its name.
#pragma once

#include <optional>
#include <string>

#include "common/grid.h"
#include "common/picture.h"

namespace gfcapps::files {

// The rows and columns of tiles that a name such as "scene_qs8x6a0.75.png" states, where the columns come first.
std::optional<Grid> quilt_tiles_of(const std::string& path);
// "_qs8x6a0.75". `view` gives the aspect ratio.
std::string quilt_suffix(const Grid& tiles, const PictureFormat& view);
// Those that make the squarest image of so many views, with none to spare.
Grid quilt_tiles_for(int views, const PictureFormat& view);

}  // namespace gfcapps::files

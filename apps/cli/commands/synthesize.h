#pragma once

#include "common/picture.h"

namespace gfcapps::cli {

// The views that go with a disparity map. Throws unless they are alike, and of the map's size.
std::vector<Picture> read_side_views(const std::vector<std::string>& paths, const PictureFormat& map);

}  // namespace gfcapps::cli

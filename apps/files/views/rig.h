// Where cameras stand that are known by names, which may hold folders.
#pragma once

#include "views/grid_finder.h"

namespace gfcapps::files {

struct Rig {
  Grid grid;
  std::map<std::string, uint32_t> positions;  // By camera.
  GridHints settled;                          // As in FoundGrid.
};

// `pictures` has the path of a picture from each camera, to look at. Numbers place cameras as they place views, and
// words such as "left" and "right" do too; where nothing tells of a grid, they stand in one row. Folders that each
// hold several cameras are slabs, unless they are the rows or the columns of the grid. `folder` is for messages.
Rig place_cameras(Context& context, const std::string& folder, const std::map<std::string, std::string>& pictures,
                  GridHints hints);
bool are_one_slab(const std::map<std::string, std::string>& pictures, const GridHints& hints);

}  // namespace gfcapps::files

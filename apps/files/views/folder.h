// Finding the views among the files of folders.
#pragma once

#include "io/context.h"
#include "views/grid_finder.h"
#include "views/side_files.h"
#include "views/view_paths.h"

namespace gfcapps::files {

// In ticks of `numerator / denominator` seconds.
struct FrameTime {
  uint32_t numerator = 1;
  uint32_t denominator = 1;
  int64_t start = 0;
  int64_t duration = 0;
};

struct ViewFiles {
  Layout layout;
  ViewNames names;
  std::map<uint32_t, std::string> paths = {};
  GridHints settled = {};  // As in FoundGrid.
  // By path: views that were decoded for their parallax, and need not be again.
  std::map<std::string, std::shared_ptr<const Raster>> decoded = {};
  std::optional<FrameLabel> frame = {};  // If there is one, the names are paths to store as view_paths.h does.
  std::optional<FrameTime> time = {};
  Inventory inventory = {};
  std::string folder = {};  // From the root to the views, if the names leave it out.
};

// Each folder is a slab, as is each folder inside a single one that holds no images, unless the folders are the rows,
// the columns or the cameras of one grid. Says what the parallax shows and which views are missing. Files of floats
// count if there is a `float_step`.
ViewFiles find_views(Context& context, const std::vector<std::string>& folders, const GridHints& hints,
                     double float_step);
// Likewise for files of one folder, all of which must be views.
ViewFiles arrange_views(Context& context, const std::vector<std::string>& files, const GridHints& hints,
                        double float_step);
// Nothing unless the folder holds an image for each name, whatever its extension.
std::optional<ViewFiles> find_views_named(const std::string& folder, const Layout& layout, const ViewNames& names);

}  // namespace gfcapps::files

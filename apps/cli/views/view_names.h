#pragma once

#include <map>
#include <string>
#include <vector>

#include "base/bytes.h"
#include "views/grid.h"

namespace cli {

// The metadata blocks that hold the file names of the views, and of their attached depth maps.
constexpr char kNamesTag[] = "name";
constexpr char kDepthNamesTag[] = "dnam";

// By position. A name is "file", or "folder/file" where there are several slabs.
using ViewNames = std::map<uint32_t, std::string>;

std::string default_slab_name(int slab);
// view_RR_CC.png.
ViewNames default_names(const Layout& layout);

// Whether each view has a name of its own that is printable and stays inside an output folder.
bool are_safe(const ViewNames& names, const Grid& grid);

// As patterns where those give the same names, else as a list. The names must be safe.
Blob pack_names(const ViewNames& names, const Layout& layout);
// The names as stored: they may be too few, too many or unsafe.
std::vector<std::string> unpack_names(Bytes block, const Layout& layout);

}  // namespace cli

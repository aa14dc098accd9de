#pragma once

#include <map>
#include <string>
#include <vector>

#include "common/bytes.h"
#include "common/description.h"
#include "common/grid.h"
#include "io/context.h"

namespace gfcapps::files {

// The metadata blocks that hold the file names of the views, and of their attached depth maps.
constexpr char kNamesTag[] = "name";
constexpr char kDepthNamesTag[] = "dnam";

// By position. A name is "file", or "folder/file" where there are several slabs.
using ViewNames = std::map<uint32_t, std::string>;

std::string default_slab_name(int slab);
// view_RR_CC.png.
ViewNames default_names(const Layout& layout);

// Whether it is the printable name of one file or folder.
bool is_plain_name(std::string_view name);
// Whether each view has a name of its own that is printable and stays inside an output folder.
bool are_safe(const ViewNames& names, const Grid& grid);

// As patterns where those give the same names, else as a list. The names must be safe.
Blob pack_names(const ViewNames& names, const Layout& layout);
// The names as stored: they may be too few, too many or unsafe.
std::vector<std::string> unpack_names(Bytes block, const Layout& layout);

// The names under a tag if they are safe to create, else the default ones. `file` is for the note that says so.
ViewNames usable_names(Context& context, const std::string& file, const gfcpp::DescriptionRef& description,
                       const char* tag);

}  // namespace gfcapps::files

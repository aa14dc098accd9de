#pragma once

#include <string>

namespace gfcapps::files {

// An XMP packet without the properties that point to other parts of its file: a video, a gain map, more XMP.
std::string without_pointers(std::string_view packet);

}  // namespace gfcapps::files

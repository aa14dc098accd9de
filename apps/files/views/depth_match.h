#pragma once

#include "views/image_set.h"

namespace gfcapps::files {

// For the position of each view that has depth, that of its map. Throws if a map belongs to no view.
std::map<uint32_t, uint32_t> match_depth(Context& context, const ImageSet& views, const ImageSet& maps,
                                         const std::string& path);

}  // namespace gfcapps::files

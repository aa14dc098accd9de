#pragma once

#include <functional>

#include "base/image.h"
#include "tools/views/geometry.h"

namespace gfc {

// Which way the scene moves between views, for renderers. It is measured around the middle of the first slab with
// views.
Baselines find_baselines(const Grid& grid, const std::function<Image(int position)>& pull);

}  // namespace gfc

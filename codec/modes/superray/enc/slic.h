#pragma once

#include "modes/superray/super_rays.h"

namespace gfc::superray {

// Sets the labels by Achanta and others' SLIC. `compactness` is the difference of samples that counts as much as the
// distance of one cell.
void find_super_pixels(const Picture& view, const Layer& layer, double compactness, SuperRays& rays);

}  // namespace gfc::superray

#pragma once

#include "modes/superray/block_coder.h"

namespace gfc::superray {

// Whether a bundle promises to be smaller as one joint block. The scope's reference is the reference view itself.
bool is_better_joint(const Bundle& bundle, const Ray& ray, const LayerScope& scope, BasisCache& bases);

// Puts a joint block's samples where the reference image holds them.
void draw_samples(const Block& block, const Ray& ray, const Layer& layer, const ByPlace<Picture>& views,
                  Picture& image);

}  // namespace gfc::superray

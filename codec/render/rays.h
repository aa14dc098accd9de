#pragma once

#include "render/light_field.h"

namespace gfc::render {

// See gfc_light_field_sample_rays, which checks the arguments.
void sample_rays(const LightField& field, int slab, std::span<const float> rays, float* samples);

}  // namespace gfc::render

#pragma once

#include "render/light_field.h"

namespace gfc::render {

struct Camera {
  int slab;
  double u;
  double v;
  double focus;
  double aperture;
};

// See gfc_light_field_render, which checks the arguments.
void render_rows(const LightField& field, const Camera& camera, packed::Span rows, uint16_t* samples);

}  // namespace gfc::render

#pragma once

#include "render/light_field.h"

namespace gfc::render {

// See gfc_light_field_write_packed. The field is packed.
Bytes packed_buffer(const LightField& field);

}  // namespace gfc::render

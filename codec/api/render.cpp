// The functions of render.h, but for the one that needs a decoder.
#include <cmath>

#include "api/handles.h"
#include "render/camera.h"
#include "render/packed_buffer.h"
#include "render/rays.h"

namespace gfc::render {
namespace {

int checked_slab(const gfc_light_field* field, uint32_t slab) {
  require(field != nullptr && slab < field->view_counts.size() && field->view_counts[slab] > 0, "the slab has no view");
  return static_cast<int>(slab);
}

template <class Numbers>
void require_finite(const Numbers& numbers) {
  require(std::ranges::all_of(numbers, [](auto number) { return std::isfinite(number); }), "a number is not finite");
}

}  // namespace
}  // namespace gfc::render

using gfc::guarded;
using gfc::require;
using gfc::render::checked_slab;
using gfc::render::require_finite;

void gfc_light_field_destroy(gfc_light_field* field) { delete field; }

const gfc_description* gfc_light_field_description(const gfc_light_field* field) {
  return field != nullptr ? &field->description : nullptr;
}

uint64_t gfc_light_field_size(const gfc_light_field* field) { return field != nullptr ? field->size : 0; }

gfc_result gfc_light_field_baselines(const gfc_light_field* field, double* baselines) {
  if (field == nullptr || baselines == nullptr) return GFC_ERROR_ARGUMENT;
  std::ranges::copy(field->baselines, baselines);
  return GFC_OK;
}

gfc_result gfc_light_field_sample(const gfc_light_field* field, uint32_t slab, float u, float v, float s, float t,
                                  float* samples) {
  const float ray[] = {u, v, s, t};
  return gfc_light_field_sample_rays(field, slab, ray, 1, samples);
}

gfc_result gfc_light_field_sample_rays(const gfc_light_field* field, uint32_t slab, const float* rays, size_t count,
                                       float* samples) {
  return guarded([&] {
    require(count == 0 || (rays != nullptr && samples != nullptr), "a pointer is null");
    const int checked = checked_slab(field, slab);
    const std::span<const float> numbers(rays, 4 * count);
    require_finite(numbers);
    gfc::render::sample_rays(*field, checked, numbers, samples);
  });
}

gfc_result gfc_light_field_render(const gfc_light_field* field, uint32_t slab, double u, double v, double focus,
                                  double aperture, uint32_t top, uint32_t rows, uint16_t* samples) {
  return guarded([&] {
    const gfc::render::Camera camera{checked_slab(field, slab), u, v, focus, aperture};
    require_finite(std::array{u, v, focus, aperture});
    require(aperture >= 0 && samples != nullptr, "the aperture is negative, or a pointer is null");
    require(int64_t{top} + rows <= field->description.format.height, "the rows lie outside the picture");
    gfc::render::render_rows(*field, camera, {static_cast<int>(top), static_cast<int>(top + rows)}, samples);
  });
}

gfc_result gfc_light_field_write_packed(const gfc_light_field* field, gfc_write write, void* user) {
  return guarded([&] {
    require(field != nullptr && write != nullptr && !field->packed.empty(), "the light field is not packed");
    const gfc::Bytes buffer = gfc::render::packed_buffer(*field);
    gfc::check_callback(write(user, buffer.data(), buffer.size()), "write");
  });
}

// A thin C++20 wrapper of render.h, in the manner of gfc.hpp.
#pragma once

#include <array>

#include "gfc/gfc.hpp"
#include "gfc/render.h"

namespace gfcpp {

struct Camera {
  uint32_t slab = 0;
  double u = 0;
  double v = 0;
  double focus = 0;
  double aperture = 0;
};

class LightField {
 public:
  // The decoder's current unit.
  explicit LightField(Decoder& decoder) : handle_(load(decoder)) {}

  DescriptionRef description() const { return DescriptionRef(gfc_light_field_description(handle_.get())); }
  uint64_t size() const { return gfc_light_field_size(handle_.get()); }

  std::array<double, 4> baselines() const {
    std::array<double, 4> result{};
    detail::check(gfc_light_field_baselines(handle_.get(), result.data()), "getting the baselines");
    return result;
  }

  // Zeros follow the channels.
  std::array<float, 4> sample(uint32_t slab, float u, float v, float s, float t) const {
    std::array<float, 4> result{};
    detail::check(gfc_light_field_sample(handle_.get(), slab, u, v, s, t, result.data()), "sampling a ray");
    return result;
  }

  void sample_rays(uint32_t slab, const float* rays, size_t count, float* samples) const {
    detail::check(gfc_light_field_sample_rays(handle_.get(), slab, rays, count, samples), "sampling rays");
  }

  void render(const Camera& camera, uint32_t top, uint32_t rows, uint16_t* samples) const {
    detail::check(gfc_light_field_render(handle_.get(), camera.slab, camera.u, camera.v, camera.focus, camera.aperture,
                                         top, rows, samples),
                  "rendering");
  }

  void write_packed(Write write) const {
    detail::Relay relay;
    relay.write = std::move(write);
    const gfc_result result = gfc_light_field_write_packed(handle_.get(), detail::Relay::on_write, &relay);
    relay.finish(result, (std::string("writing the packed form: ") + gfc_result_name(result)).c_str());
  }

 private:
  static gfc_light_field* load(Decoder& decoder) {
    gfc_light_field* field = nullptr;
    decoder.finish(gfc_decoder_load_light_field(decoder.handle(), &field));
    return field;
  }

  detail::Handle<gfc_light_field, gfc_light_field_destroy> handle_;
};

}  // namespace gfcpp

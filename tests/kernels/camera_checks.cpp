#include "check.h"
#include "render/kernels.h"

namespace gfc::checks {
namespace {

render::PixelLayout any_layout(Trial& t) {
  const int channels = t.any(1, 4);
  return {channels, t.any(1, 2), channels % 2 == 0 && t.any(0, 1) == 1};
}

size_t pixel_count(Trial& t) { return t.length(render::kPixelGroup, 80); }

// Whole numbers would hide a difference in rounding.
float* with_fractions(Window<float> area, size_t count) {
  for (float& value : std::span(area.data, count)) value /= 7;
  return area.data;
}

GFC_CHECK(render::Kernels, blend_row) {
  const render::PixelLayout layout = any_layout(t);
  const size_t count = pixel_count(t);
  const size_t samples = count * layout.channels;
  const float* base = t.any(0, 1) == 0 ? nullptr : with_fractions(t.area<float>(-700, 4000), samples);
  kernel({reinterpret_cast<const uint8_t*>(t.area<uint16_t>(0, UINT16_MAX).data), count, 0.3F, base,
          with_fractions(t.output<float>(), samples), 0.2F, 0.7F, with_fractions(t.output<float>(), samples)},
         layout);
}

GFC_CHECK(render::Kernels, resolve) {
  const render::PixelLayout layout = any_layout(t);
  const size_t count = pixel_count(t);
  const float* sums = with_fractions(t.area<float>(-700, 1 << t.any(10, 30)), count * layout.channels);
  kernel(sums, count, layout, layout.sample_size == 1 ? 255 : 60000, t.output<uint16_t>().data);
}

}  // namespace
}  // namespace gfc::checks

#include <algorithm>
#include <cstring>

#include "render/kernels.h"

namespace gfc::render {
namespace {

float stored_sample(const uint8_t* pixels, size_t i, PixelLayout layout) {
  uint16_t value = pixels[i];
  if (layout.sample_size == 2) std::memcpy(&value, pixels + 2 * i, 2);
  return value;
}

size_t alpha_of(size_t i, PixelLayout layout) { return i | (layout.channels - 1); }

float weighted_sample(const uint8_t* pixels, size_t i, PixelLayout layout) {
  if (!layout.weights_by_alpha) return stored_sample(pixels, i, layout);
  const float alpha = stored_sample(pixels, alpha_of(i, layout), layout) + kLeastAlpha;
  return i == alpha_of(i, layout) ? alpha : stored_sample(pixels, i, layout) * alpha;
}

void blend_row(const RowBlend& row, PixelLayout layout) {
  for (size_t i = 0; i < row.count * layout.channels; ++i) {
    float value = weighted_sample(row.pixels, i, layout) * (1 - row.across) +
                  weighted_sample(row.pixels, i + layout.channels, layout) * row.across;
    if (row.base != nullptr) value -= row.base[i];
    row.sums[i] += row.previous[i] * row.previous_weight + value * row.weight;
    row.previous[i] = value;
  }
}

void resolve(const float* sums, size_t count, PixelLayout layout, int max_value, uint16_t* samples) {
  for (size_t i = 0; i < count * layout.channels; ++i) {
    float value = sums[i];
    if (layout.weights_by_alpha)
      value = i == alpha_of(i, layout) ? value - kLeastAlpha : value / std::max(sums[alpha_of(i, layout)], kLeastAlpha);
    samples[i] = static_cast<uint16_t>(std::clamp(value + 0.5F, 0.0F, static_cast<float>(max_value)));
  }
}

}  // namespace

GFC_PLAIN_KERNELS(Kernels, GFC_CAMERA_KERNELS)

}  // namespace gfc::render

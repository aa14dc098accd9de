// The hot loops of the camera. Every level gives the same results, to the bit.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/table.h"

namespace gfc::render {

// Added to alpha where it weights colours, so that a mix of transparent pixels still has their colour.
constexpr float kLeastAlpha = 1.0F / 256;

// Kernels take multiples of this many pixels.
constexpr int kPixelGroup = 16;

// Sums are of interleaved samples. Where alpha weights them, a pixel (colour, alpha) counts as (colour, 1) times
// alpha + kLeastAlpha.
struct PixelLayout {
  int channels;
  int sample_size;
  bool weights_by_alpha;
};

// One row of a view, on its way into the sums.
struct RowBlend {
  const uint8_t* pixels;  // One more than `count`.
  size_t count;
  float across;       // The share of each pixel's right neighbour.
  const float* base;  // Taken off the interpolated row, unless it is null.
  float* previous;    // The interpolated row above, which this one replaces.
  float previous_weight;
  float weight;
  float* sums;
};

#define GFC_CAMERA_KERNELS(KERNEL)                                 \
  KERNEL(blend_row, void(const RowBlend& row, PixelLayout layout)) \
  /* Turns the sums of `count` pixels into rounded samples. */     \
  KERNEL(resolve, void(const float* sums, size_t count, PixelLayout layout, int max_value, uint16_t* samples))
GFC_DECLARE_KERNELS(Kernels, kernels, GFC_CAMERA_KERNELS)

}  // namespace gfc::render

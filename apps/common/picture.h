#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "gfc/gfc.h"

namespace gfcapps {

struct PictureFormat {
  int width = 0;
  int height = 0;
  int colours = 3;  // 1 for grey, 3 for RGB.
  bool has_alpha = false;
  int max_value = 255;
  // If above 0, unsigned samples stand for floating-point numbers in whole steps of this, and floats may be rounded so.
  double float_step = 0;
  gfc_sample_type type = GFC_SAMPLE_UNSIGNED;  // With any other, the maximum is 65535 and means nothing.

  int channels() const { return colours + (has_alpha ? 1 : 0); }
  size_t pixels() const { return static_cast<size_t>(width) * height; }
  size_t row_samples() const { return static_cast<size_t>(width) * channels(); }
  // In bytes, at the format's own depth.
  int sample_size() const { return is_typed() ? gfc_sample_size(type) : max_value > UINT8_MAX ? 2 : 1; }
  bool is_typed() const { return type != GFC_SAMPLE_UNSIGNED; }
  bool is_float() const { return type == GFC_SAMPLE_FLOAT16 || type == GFC_SAMPLE_FLOAT32; }
  PictureFormat with_type(gfc_sample_type other) const {
    return {width, height, colours, has_alpha, UINT16_MAX, float_step, other};
  }
  PictureFormat with_size(uint32_t columns, uint32_t rows) const {
    return {static_cast<int>(columns), static_cast<int>(rows), colours, has_alpha, max_value, float_step, type};
  }
  size_t pixel_size() const { return static_cast<size_t>(channels()) * sample_size(); }
  size_t row_size() const { return width * pixel_size(); }
  size_t size() const { return height * row_size(); }
  // The bits that the largest sample needs.
  int bit_depth() const;
  bool fills_its_bits() const { return (max_value & (max_value + 1)) == 0; }
  bool operator==(const PictureFormat&) const = default;
};

// A picture to compute with: interleaved 16-bit samples from the top left, with no padding.
struct Picture {
  explicit Picture(const PictureFormat& shape) : format(shape), samples(shape.row_samples() * shape.height) {}

  uint16_t* row(int y) { return &samples[y * format.row_samples()]; }
  const uint16_t* row(int y) const { return &samples[y * format.row_samples()]; }

  PictureFormat format;
  std::vector<uint16_t> samples;
};

// "8-bit", or "maximum 1000" where the maximum is not that of a bit depth.
std::string describe_depth(int max_value);
// Likewise, or "16-bit float".
std::string describe_samples(const PictureFormat& format);
// The values of a row of samples in the format's own size. Whole steps are multiplied by the step.
std::vector<double> values_of_row(const PictureFormat& format, const void* samples);
// "640x480 RGB with alpha, 8-bit".
std::string describe(const PictureFormat& format);

}  // namespace gfcapps

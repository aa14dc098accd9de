#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace cli {

struct PictureFormat {
  int width = 0;
  int height = 0;
  int colours = 3;  // 1 for grey, 3 for RGB.
  bool has_alpha = false;
  int max_value = 255;
  double float_step = 0;  // If above 0, the samples stand for floating-point numbers: see float_samples.h.

  int channels() const { return colours + (has_alpha ? 1 : 0); }
  size_t pixels() const { return static_cast<size_t>(width) * height; }
  size_t row_samples() const { return static_cast<size_t>(width) * channels(); }
  // The bits that the largest sample needs.
  int bit_depth() const;
  bool operator==(const PictureFormat&) const = default;
};

// Interleaved samples from the top left, with no padding.
struct Picture {
  explicit Picture(const PictureFormat& shape) : format(shape), samples(shape.row_samples() * shape.height) {}

  uint16_t* row(int y) { return &samples[y * format.row_samples()]; }
  const uint16_t* row(int y) const { return &samples[y * format.row_samples()]; }

  PictureFormat format;
  std::vector<uint16_t> samples;
};

// "8-bit", or "maximum 1000" where the maximum is not that of a bit depth.
std::string describe_depth(int max_value);
// "640x480 RGB with alpha, 8-bit".
std::string describe(const PictureFormat& format);

// Refuses an empty picture, and one that a decoder's default limits would refuse.
void check_size(const std::string& file, int64_t width, int64_t height);

void rescale(Picture& picture, int max_value);

// Image files hold a sample in one byte, or above a maximum of 255 in two with the high one first.
size_t packed_row_size(const PictureFormat& format);
void pack_row(const Picture& picture, int y, uint8_t* bytes);
void unpack_row(const uint8_t* bytes, Picture& picture, int y);

void append_little_endian(std::vector<uint8_t>& bytes, uint32_t value, size_t size);

}  // namespace cli

#include "image/picture.h"

#include <algorithm>
#include <bit>

#include "base/failure.h"

namespace cli {

int PictureFormat::bit_depth() const { return static_cast<int>(std::bit_width(static_cast<unsigned>(max_value))); }

std::string describe_depth(int max_value) {
  const auto values = static_cast<unsigned>(max_value) + 1;
  return std::has_single_bit(values) ? concat(std::countr_zero(values), "-bit") : concat("maximum ", max_value);
}

std::string describe(const PictureFormat& format) {
  return concat(format.width, 'x', format.height, format.colours == 1 ? " grey" : " RGB",
                format.has_alpha ? " with alpha, " : ", ",
                format.float_step > 0 ? "floating point" : describe_depth(format.max_value));
}

void check_size(const std::string& file, int64_t width, int64_t height) {
  constexpr int64_t kMaxSide = 1 << 24;
  constexpr int64_t kMaxPixels = 1 << 28;
  if (width < 1 || height < 1) throw Failure(file, "the picture has no pixels");
  if (width > kMaxSide || height > kMaxSide || width * height > kMaxPixels) {
    throw Failure(file, width, 'x', height, " is too large: the limits are ", kMaxSide, " a side and ", kMaxPixels,
                  " pixels");
  }
}

void rescale(Picture& picture, int max_value) {
  const uint32_t from = picture.format.max_value;
  const uint32_t to = max_value;
  if (from == to) return;
  for (uint16_t& sample : picture.samples) sample = (sample * to + from / 2) / from;
  picture.format.max_value = max_value;
}

size_t packed_row_size(const PictureFormat& format) { return format.row_samples() * (format.max_value > 255 ? 2 : 1); }

void pack_row(const Picture& picture, int y, uint8_t* bytes) {
  const uint16_t* row = picture.row(y);
  const size_t count = picture.format.row_samples();
  if (picture.format.max_value <= 255) {
    std::copy_n(row, count, bytes);
    return;
  }
  for (size_t i = 0; i < count; ++i) {
    bytes[2 * i] = row[i] >> 8;
    bytes[2 * i + 1] = row[i] & 255;
  }
}

void unpack_row(const uint8_t* bytes, Picture& picture, int y) {
  uint16_t* row = picture.row(y);
  const size_t count = picture.format.row_samples();
  if (picture.format.max_value <= 255) {
    std::copy_n(bytes, count, row);
    return;
  }
  for (size_t i = 0; i < count; ++i) row[i] = bytes[2 * i] << 8 | bytes[2 * i + 1];
}

void append_little_endian(std::vector<uint8_t>& bytes, uint32_t value, size_t size) {
  for (size_t i = 0; i < size; ++i) bytes.push_back(static_cast<uint8_t>(value >> 8 * i));
}

}  // namespace cli

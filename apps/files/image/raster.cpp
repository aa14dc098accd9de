#include "image/raster.h"

#include <cstring>
#include <new>

namespace gfcapps::files {

Raster::Raster(const PictureFormat& format, size_t spare)
    : format_(format), samples_(std::calloc(format.size() + spare, 1)) {
  if (!samples_) throw std::bad_alloc();
}

void Raster::get_row(int y, int max_value, uint16_t* samples) const {
  const size_t count = format_.row_samples();
  with_row(y, [&](const auto* row) { std::copy_n(row, count, samples); });
  const uint32_t from = format_.max_value;
  const uint32_t to = max_value;
  if (from == to) return;
  for (uint16_t& sample : std::span(samples, count)) sample = (sample * to + from / 2) / from;
}

void Raster::set_row(int y, const uint16_t* samples) {
  with_row(y, [&](auto* row) { std::copy_n(samples, format_.row_samples(), row); });
}

void reorder_samples(std::span<uint8_t> bytes, int sample_size, std::endian order) {
  if (order == std::endian::native) return;
  if (sample_size == 2) {
    for (size_t i = 0; i + 1 < bytes.size(); i += 2) std::swap(bytes[i], bytes[i + 1]);
  } else if (sample_size > 2) {
    for (size_t i = 0; i + sample_size <= bytes.size(); i += sample_size)
      std::ranges::reverse(bytes.subspan(i, sample_size));
  }
}

int file_depth_for(const PictureFormat& format) {
  const int maximum = format.max_value;
  if (format.channels() == 1 && (maximum == 1 || maximum == 3 || maximum == 15)) return format.bit_depth();
  return 8 * format.sample_size();
}

size_t packed_row_size(const PictureFormat& format, int depth) { return (format.row_samples() * depth + 7) / 8; }

uint16_t packed_sample(const uint8_t* bytes, size_t index, int depth) {
  const size_t end = (index + 1) * depth;
  uint32_t bits = 0;
  for (size_t at = index * depth / 8; at < (end + 7) / 8; ++at) bits = bits << 8 | bytes[at];
  return bits >> (-end % 8) & ((1U << depth) - 1);
}

Raster upright(const Raster& raster, int orientation) {
  const PictureFormat& stored = raster.format();
  const bool swaps_axes = orientation >= 5;
  const bool starts_right = orientation == 2 || orientation == 3 || orientation >= 7;
  const bool starts_below = orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
  PictureFormat shown = stored;
  if (swaps_axes) std::swap(shown.width, shown.height);
  Raster result(shown);
  const size_t pixel = stored.pixel_size();
  for (int y = 0; y < shown.height; ++y) {
    for (int x = 0; x < shown.width; ++x) {
      const auto [across, down] = swaps_axes ? std::pair(y, x) : std::pair(x, y);
      const uint8_t* row = raster.row_bytes(starts_below ? stored.height - 1 - down : down);
      std::copy_n(row + pixel * (starts_right ? stored.width - 1 - across : across), pixel,
                  result.row_bytes(y) + pixel * x);
    }
  }
  return result;
}

Raster without_alpha(const Raster& raster) {
  PictureFormat format = raster.format();
  format.has_alpha = false;
  Raster result(format);
  const size_t size = format.pixel_size();
  for (size_t i = 0; i < format.pixels(); ++i)
    std::copy_n(raster.row_bytes(0) + i * raster.format().pixel_size(), size, result.row_bytes(0) + i * size);
  return result;
}

void unmultiply(Raster& raster) {
  const PictureFormat& format = raster.format();
  if (format.is_typed()) return;
  const uint32_t peak = format.max_value;
  for (int y = 0; y < format.height; ++y) {
    raster.with_row(y, [&](auto* pixel) {
      for (int x = 0; x < format.width; ++x, pixel += format.channels()) {
        const uint32_t alpha = pixel[format.colours];
        for (int c = 0; c < format.colours; ++c)
          pixel[c] = alpha == 0 ? 0 : std::min(peak, (pixel[c] * peak + alpha / 2) / alpha);
      }
    });
  }
}

Rows Rows::borrowing(const Raster& raster) {
  return {raster.format(),
          [&raster](int y, uint8_t* bytes) { std::memcpy(bytes, raster.row_bytes(y), raster.format().row_size()); }};
}

void Rows::copy(int y, uint8_t* bytes) const {
  if (!raster_) return fetch_(y, bytes);
  std::memcpy(bytes, raster_->row_bytes(y), format_.row_size());
}

std::vector<uint16_t> Rows::samples(int y, int max_value) const {
  PictureFormat one_row = format_;
  one_row.height = 1;
  Raster row(one_row);
  copy(y, row.row_bytes(0));
  std::vector<uint16_t> scaled(format_.row_samples());
  row.get_row(0, max_value, scaled.data());
  return scaled;
}

void Rows::pack(int y, int max_value, int depth, std::endian order, uint8_t* bytes) const {
  const size_t size = packed_row_size(format_, depth);
  if (format_.is_typed()) {
    copy(y, bytes);
    return reorder_samples({bytes, size}, format_.sample_size(), order);
  }
  if (depth == 8 && max_value == format_.max_value) return copy(y, bytes);
  const std::vector<uint16_t> scaled = samples(y, max_value);
  if (depth == 16) {
    std::memcpy(bytes, scaled.data(), size);
    return reorder_samples({bytes, size}, 2, order);
  }
  std::fill_n(bytes, size, 0);
  for (size_t i = 0; i < scaled.size(); ++i) bytes[i * depth / 8] |= scaled[i] << (8 - depth - i * depth % 8);
}

Raster Rows::gather() && {
  if (raster_) return std::move(*raster_);
  Raster raster(format_);
  for (int y = 0; y < format_.height; ++y) fetch_(y, raster.row_bytes(y));
  return raster;
}

}  // namespace gfcapps::files

#include "image/rows.h"

#include <cstring>

namespace cli {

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
  if (depth == 8 && max_value == format_.max_value) return copy(y, bytes);
  const std::vector<uint16_t> scaled = samples(y, max_value);
  if (depth == 16) {
    std::memcpy(bytes, scaled.data(), size);
    return reorder_samples({bytes, size}, order);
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

}  // namespace cli

#pragma once

#include <functional>
#include <optional>

#include "image/raster.h"

namespace cli {

// A picture to write: a raster, or samples that stay where they are and are fetched a row at a time.
class Rows {
 public:
  // Gives a row as a raster holds it. May be called from any thread.
  using Fetch = std::function<void(int y, uint8_t* bytes)>;

  Rows(const PictureFormat& format, Fetch fetch) : format_(format), fetch_(std::move(fetch)) {}
  Rows(Raster raster) : format_(raster.format()), raster_(std::move(raster)) {}
  Rows(const Picture& picture) : Rows(Raster(picture)) {}

  const PictureFormat& format() const { return format_; }
  std::vector<uint16_t> samples(int y, int max_value) const;
  // A row as a file of that depth holds it, scaled to `max_value`. Samples under 8 bits fill bytes from the top.
  void pack(int y, int max_value, int depth, std::endian order, uint8_t* bytes) const;
  Raster gather() &&;

 private:
  void copy(int y, uint8_t* bytes) const;

  PictureFormat format_;
  Fetch fetch_;
  std::optional<Raster> raster_;
};

}  // namespace cli

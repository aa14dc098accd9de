#pragma once

#include <cstdlib>
#include <functional>
#include <memory>
#include <optional>

#include "common/bytes.h"
#include "common/picture.h"

namespace gfcapps::files {

// A picture on its way between a file and the library. Its interleaved samples take one byte each, or above a maximum
// of 255 two, or the size of their type. They start as zeros, which take no memory until they are written.
class Raster {
 public:
  // `spare` bytes follow the samples, for a reader that works in place.
  explicit Raster(const PictureFormat& format, size_t spare = 0);

  const PictureFormat& format() const { return format_; }
  uint8_t* row_bytes(int y) { return static_cast<uint8_t*>(samples_.get()) + y * format_.row_size(); }
  const uint8_t* row_bytes(int y) const { return static_cast<uint8_t*>(samples_.get()) + y * format_.row_size(); }

  // Calls `use` with a pointer to the first sample of a row, as uint8_t or uint16_t. Not for samples of four bytes.
  template <class Use>
  void with_row(int y, const Use& use) {
    format_.sample_size() == 1 ? use(row_bytes(y)) : use(reinterpret_cast<uint16_t*>(row_bytes(y)));
  }
  template <class Use>
  void with_row(int y, const Use& use) const {
    format_.sample_size() == 1 ? use(row_bytes(y)) : use(reinterpret_cast<const uint16_t*>(row_bytes(y)));
  }

  void state_float_step(double step) { format_.float_step = step; }

  // Scales the samples to another maximum, where it differs.
  void get_row(int y, int max_value, uint16_t* samples) const;
  void set_row(int y, const uint16_t* samples);
  std::vector<double> reals(int y) const { return values_of_row(format_, row_bytes(y)); }

 private:
  struct Free {
    void operator()(void* memory) const { std::free(memory); }
  };

  PictureFormat format_;
  std::unique_ptr<void, Free> samples_;
};

// Turns the samples of a file into those of this machine, or back.
void reorder_samples(std::span<uint8_t> bytes, int sample_size, std::endian order);

// The depth at which PNG and TIFF hold a format: 8 or 16, or 1, 2 or 4 for grey that has just those bits.
int file_depth_for(const PictureFormat& format);
size_t packed_row_size(const PictureFormat& format, int depth);
// Sample `index` of a row whose samples follow each other with the highest bit first.
uint16_t packed_sample(const uint8_t* bytes, size_t index, int depth);

// The samples as an orientation from 1 to 8 displays them.
Raster upright(const Raster& raster, int orientation);
Raster without_alpha(const Raster& raster);
// Divides unsigned colours by alpha.
void unmultiply(Raster& raster);

// A picture to write: a raster, or samples that stay where they are and are fetched a row at a time.
class Rows {
 public:
  // Gives a row as a raster holds it. May be called from any thread.
  using Fetch = std::function<void(int y, uint8_t* bytes)>;

  Rows(const PictureFormat& format, Fetch fetch) : format_(format), fetch_(std::move(fetch)) {}
  // The raster must outlast the rows.
  static Rows borrowing(const Raster& raster);
  Rows(Raster raster) : format_(raster.format()), raster_(std::move(raster)) {}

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

}  // namespace gfcapps::files

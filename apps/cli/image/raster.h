#pragma once

#include <cstdlib>
#include <memory>

#include "base/bytes.h"
#include "image/picture.h"

namespace cli {

// A picture on its way between a file and the library. Its interleaved samples take one byte each, or above a maximum
// of 255 two. They start as zeros, which take no memory until they are written.
class Raster {
 public:
  // A reader that works in place can ask for more room than the samples need.
  explicit Raster(const PictureFormat& format, size_t least_size = 0);
  // These two lose nothing, so they are implicit.
  Raster(const Picture& picture);
  operator Picture() const;

  const PictureFormat& format() const { return format_; }
  uint8_t* row_bytes(int y) { return static_cast<uint8_t*>(samples_.get()) + y * format_.row_size(); }
  const uint8_t* row_bytes(int y) const { return static_cast<uint8_t*>(samples_.get()) + y * format_.row_size(); }

  // Calls `use` with a pointer to the first sample of a row, as uint8_t or uint16_t.
  template <class Use>
  void with_row(int y, const Use& use) {
    format_.sample_size() == 1 ? use(row_bytes(y)) : use(reinterpret_cast<uint16_t*>(row_bytes(y)));
  }
  template <class Use>
  void with_row(int y, const Use& use) const {
    format_.sample_size() == 1 ? use(row_bytes(y)) : use(reinterpret_cast<const uint16_t*>(row_bytes(y)));
  }

  // Scales the samples to another maximum, where it differs.
  void get_row(int y, int max_value, uint16_t* samples) const;
  void set_row(int y, const uint16_t* samples);

 private:
  struct Free {
    void operator()(void* memory) const { std::free(memory); }
  };

  PictureFormat format_;
  std::unique_ptr<void, Free> samples_;
};

// Turns the 16-bit samples of a file into those of this machine, or back.
void reorder_samples(std::span<uint8_t> bytes, std::endian order);

// The depth at which PNG and TIFF hold a format: 8 or 16, or 1, 2 or 4 for grey that has just those bits.
int file_depth_for(const PictureFormat& format);
size_t packed_row_size(const PictureFormat& format, int depth);
// Sample `index` of a row whose samples follow each other with the highest bit first.
uint16_t packed_sample(const uint8_t* bytes, size_t index, int depth);

// The samples as an orientation from 1 to 8 displays them.
Raster upright(const Raster& raster, int orientation);
// Divides the colours by alpha.
void unmultiply(Raster& raster);

}  // namespace cli

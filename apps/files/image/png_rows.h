// From PNG's inflated data to rows of samples: libpng undoes the filters, the interlacing and the packing of bits.
#pragma once

#include "image/raster.h"

namespace gfcapps::files {

// How a file stores its samples. An index into a palette counts as grey.
struct PngStorage {
  PictureFormat format;
  bool is_interlaced = false;

  size_t inflated_size() const;
};

// Writes the stored samples to the start of each row, which may be longer. Returns false if a filter is unknown.
bool read_png_rows(const PngStorage& storage, Bytes inflated, Raster& raster);

}  // namespace gfcapps::files

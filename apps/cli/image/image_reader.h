#pragma once

#include <memory>

#include "base/input.h"
#include "image/metadata.h"
#include "image/raster.h"

namespace cli {

// An image file whose header has been read. Its input must outlast it.
class ImageReader {
 public:
  virtual ~ImageReader() = default;

  const PictureFormat& format() const { return format_; }
  const Metadata& metadata() const { return metadata_; }
  // May be called once.
  virtual Raster read() = 0;

 protected:
  PictureFormat format_;
  Metadata metadata_;
};

}  // namespace cli

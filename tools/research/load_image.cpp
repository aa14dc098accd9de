#include "load_image.h"

#include "base/files.h"

namespace gfc {

Image load_image(const std::string& path) {
  const gfcapps::Picture picture = gfcapps::cli::read_picture({gfcapps::cli::files(), path});
  const gfcapps::PictureFormat& shape = picture.format;
  Image image({shape.width, shape.height, shape.colours == 1 ? GFC_GREY : GFC_RGB, shape.has_alpha, shape.max_value});
  for (int c = 0; c < shape.channels(); ++c) {
    for (int y = 0; y < shape.height; ++y) {
      for (int x = 0; x < shape.width; ++x) image.channels[c][y][x] = picture.row(y)[x * shape.channels() + c];
    }
  }
  return image;
}

}  // namespace gfc

#include "load_image.h"

#include "image/image_file.h"

namespace gfc {

Image load_image(const std::string& path) {
  cli::Input input(path);
  const cli::Picture picture = cli::read_image(input);
  const cli::PictureFormat& shape = picture.format;
  Image image({shape.width, shape.height, shape.colours == 1 ? GFC_GREY : GFC_RGB, shape.has_alpha, shape.max_value});
  for (int c = 0; c < shape.channels(); ++c) {
    for (int y = 0; y < shape.height; ++y) {
      for (int x = 0; x < shape.width; ++x) image.channels[c][y][x] = picture.row(y)[x * shape.channels() + c];
    }
  }
  return image;
}

}  // namespace gfc

#pragma once

#include "unit/packed_view.h"

namespace gfc::render {

// A decoded view, with the pixels and the calls of a packed::View.
class RawView {
 public:
  RawView() = default;
  explicit RawView(const Image& image)
      : width_(image.format.width),
        pixel_size_(packed::pixel_size(image.format)),
        stride_(pixel_size_ * round_up(width_, 2)),
        pixels_(stride_ * round_up(image.format.height, 2)) {
    const ImageFormat& format = image.format;
    for (int y = 0; y < format.height; ++y) {
      for (int x = 0; x < format.width; ++x) {
        packed::Colour colour{};
        for (int c = 0; c < format.channels(); ++c)
          colour[c] = image.channels[c][y >> format.shift_y(c)][x >> format.shift_x(c)];
        packed::store_pixel(format, colour, &pixels_[y * stride_ + x * pixel_size_]);
      }
    }
  }

  size_t size() const { return pixels_.size(); }
  const uint8_t* pixel(int x, int y) const { return &pixels_[y * stride_ + x * pixel_size_]; }
  packed::Span object_columns(int /*top*/, int /*bottom*/) const { return {0, width_}; }

  template <size_t kPixelSize, class Add>
  void weigh(const packed::Square& square, Add add) const {
    for (int i = 0; i < 4; ++i)
      add(&pixels_[square.y[i / 2] * stride_ + square.x[i % 2] * kPixelSize], square.weights[i]);
  }

  void read_blocks(int x, int y, int count, uint8_t* upper, uint8_t* lower) const {
    std::copy_n(pixel(2 * x, 2 * y), 2 * pixel_size_ * count, upper);
    std::copy_n(pixel(2 * x, 2 * y + 1), 2 * pixel_size_ * count, lower);
  }

 private:
  int width_ = 0;
  size_t pixel_size_ = 0;
  size_t stride_ = 0;
  Bytes pixels_;
};

}  // namespace gfc::render

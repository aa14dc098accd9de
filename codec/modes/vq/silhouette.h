#pragma once

#include "modes/vq/mode.h"

namespace gfc::vq {

// The object's pixels in one view.
struct Silhouette {
  Silhouette() = default;
  // With no pixel set.
  explicit Silhouette(const Rect& pixels)
      : box(pixels), blocks(blocks_of(pixels)), masks(static_cast<size_t>(blocks.width) * blocks.height) {}

  bool has(int x, int y) const { return (masks[block_at(x, y)] >> corner_of(x, y) & 1) != 0; }
  void set(int x, int y) { masks[block_at(x, y)] |= 1 << corner_of(x, y); }

  Rect box;
  Rect blocks;
  Bytes masks;  // Of the blocks, in raster order.

 private:
  size_t block_at(int x, int y) const {
    return static_cast<size_t>(y / 2 - blocks.y) * blocks.width + x / 2 - blocks.x;
  }
};

template <class Fields, class Box>
void box_fields(Fields& fields, const ImageFormat& format, Box& box) {
  fields.number("box_width", box.width, 0, format.width);
  if (box.width == 0) return;
  fields.number("box_height", box.height, 1, format.height);
  fields.number("box_x", box.x, 0, format.width - box.width);
  fields.number("box_y", box.y, 0, format.height - box.height);
}

}  // namespace gfc::vq

// With Tool::kTiles, each view is cut into the same tiles, and each tile is coded as a small view that knows only the
// same tile of its references: see spec/tiles.md.
#pragma once

#include "modes/predictive/mode.h"

namespace gfc::predictive {

class TileGrid {
 public:
  // `side` counts superblocks.
  TileGrid(const ImageFormat& format, int side)
      : format_(format),
        side_(side * kSuperblock),
        columns_(count_along(format.width)),
        rows_(count_along(format.height)) {}

  // Tiles are in raster order.
  int64_t count() const { return int64_t{columns_} * rows_; }
  Rect rect(int tile) const;
  ImageFormat format(int tile) const;

 private:
  // The last one takes what is left, if that is less than half a tile.
  int count_along(int length) const { return std::max((length + side_ / 2) / side_, 1); }

  ImageFormat format_;
  int side_;
  int columns_;
  int rows_;
};

// May have no width or height.
Rect overlap(const Rect& a, const Rect& b);

// Copies what two rectangles of a view have in common. Each set of channels holds just its rectangle.
template <class T>
void copy_overlap(const ImageFormat& format, const std::vector<Plane<T>>& from, const Rect& from_rect,
                  std::vector<Plane<uint16_t>>& to, const Rect& to_rect) {
  for (int c = 0; c < format.channels(); ++c) {
    const Rect source = channel_window(format, c, from_rect);
    const Rect goal = channel_window(format, c, to_rect);
    const Rect both = overlap(source, goal);
    for (int y = both.y; y < both.bottom() && both.width > 0; ++y)
      std::copy_n(from[c][y - source.y] + both.x - source.x, both.width, to[c][y - goal.y] + both.x - goal.x);
  }
}

std::unique_ptr<ModeDecoder> make_tile_decoder(const UnitHeader& header, const ImageFormat& format,
                                               ReferenceStore& store, ThreadPool& pool);

}  // namespace gfc::predictive

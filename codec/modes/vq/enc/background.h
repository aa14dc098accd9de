// What is object and what is background.
#pragma once

#include <map>

#include "modes/vq/enc/cluster.h"
#include "modes/vq/silhouette.h"

namespace gfc::vq {

// Looks at each view of a slab in turn.
class BackgroundFinder {
 public:
  void look_at(const Image& view);

  // If some pixel is transparent, their usual colour. Otherwise the colour of most of the borders, if they have one.
  // The `given` colour, whose alpha does not count, takes the place of either.
  Background background(const ImageFormat& format, const std::optional<Colour>& given) const;

 private:
  std::map<Colour, int64_t> transparent_;
  std::map<Colour, int64_t> border_;
  int64_t border_pixels_ = 0;
};

// Every transparent pixel belongs to a background that is transparent. With no background, all is object.
Silhouette find_silhouette(const Image& view, const Background& background);

// Appends the blocks that have object pixels, in raster order.
void append_blocks(const Image& view, const Silhouette& silhouette, std::vector<Block>& blocks);

}  // namespace gfc::vq

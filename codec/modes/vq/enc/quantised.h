#pragma once

#include "modes/vq/enc/cluster.h"

namespace gfc::vq {

struct Loss {
  Distortion distortion;
  double pixels = 0;
};

// The blocks that share a dictionary, in order of their ids, and the entry that each has.
struct Quantised {
  // Of the blocks from `start` to `end`.
  Loss loss(const ImageFormat& format, size_t start = 0, size_t end = SIZE_MAX) const {
    Loss sum;
    for (size_t i = start; i < std::min(end, blocks.size()); ++i) {
      sum.distortion += distortion_of(blocks[i], entries[indices[i]], format);
      sum.pixels += std::popcount(blocks[i].mask);
    }
    return sum;
  }

  std::vector<Block> blocks;
  std::vector<uint16_t> indices;
  std::vector<Vector> entries;
};

}  // namespace gfc::vq

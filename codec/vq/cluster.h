// Blocks as vectors, and the entry that best stands for a set of them.
#pragma once

#include "vq/packed_view.h"
#include "vq/search_kernels.h"

namespace gfc::vq {

// The Colour of each pixel of a block in turn.
using Vector = std::array<uint16_t, kComponents>;
constexpr int kPixelStride = kComponents / kBlockPixels;

struct Block {
  Vector samples{};  // 0 where the mask is.
  uint32_t id = 0;   // Its place among the blocks that train a dictionary.
  uint8_t mask = 0;
};

// Sums of squares over object pixels.
struct Distortion {
  double colour = 0;
  double alpha = 0;

  double total() const { return colour + alpha; }
};

struct Cluster {
  std::span<Block> blocks;
  Vector entry{};
  Distortion distortion;
};

// No pixel of the entry is the background, so decoded silhouettes are exact. `blocks` is not empty.
Cluster make_cluster(std::span<Block> blocks, const ImageFormat& format, const Background& background);

// Reorders the blocks of a cluster that has some distortion into two sets, across its longest axis. Returns the size of
// the first. Neither is empty.
size_t bisect(const Cluster& cluster);

}  // namespace gfc::vq

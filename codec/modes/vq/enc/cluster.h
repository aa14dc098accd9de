// Blocks as vectors, and the entry that best stands for a set of them.
#pragma once

#include "modes/vq/enc/distortion.h"
#include "modes/vq/enc/search_kernels.h"

namespace gfc::vq {

// The Colour of each pixel of a block in turn.
using Vector = std::array<uint16_t, kComponents>;
constexpr int kPixelStride = kComponents / kBlockPixels;

struct Block {
  Vector samples{};  // 0 where the mask is.
  uint32_t id = 0;   // Its place among the blocks that train a dictionary.
  uint8_t mask = 0;
};

inline Distortion distortion_of(const Block& block, const Vector& entry, const ImageFormat& format) {
  std::array<uint64_t, kPixelStride> sums{};
  for (int corner = 0; corner < kBlockPixels; ++corner) {
    if ((block.mask >> corner & 1) == 0) continue;
    for (int c = 0; c < kPixelStride; ++c) {
      const int64_t difference = block.samples[corner * kPixelStride + c] - entry[corner * kPixelStride + c];
      sums[c] += difference * difference;
    }
  }
  const uint64_t alpha = sums[format.colour_channels()];
  return {static_cast<double>(sums[0] + sums[1] + sums[2] + sums[3] - alpha), static_cast<double>(alpha)};
}

// No pixel of an entry is the background, so decoded silhouettes are exact.
inline Colour apart_from(const Background& background, Colour colour) {
  if (colour == background) colour[0] = colour[0] > 0 ? colour[0] - 1 : 1;
  return colour;
}

struct Cluster {
  std::span<Block> blocks;
  Vector entry{};
  Distortion distortion;
};

// `blocks` is not empty.
Cluster make_cluster(std::span<Block> blocks, const ImageFormat& format, const Background& background);

// Reorders the blocks of a cluster that has some distortion into two sets, across its longest axis. Returns the size of
// the first. Neither is empty.
size_t bisect(const Cluster& cluster);

}  // namespace gfc::vq

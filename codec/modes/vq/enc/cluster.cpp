#include "modes/vq/enc/cluster.h"

#include <cmath>

namespace gfc::vq {
namespace {

using Direction = std::array<float, kComponents>;

// 0 for background pixels.
Direction offset_of(const Block& block, const Vector& entry) {
  Direction offset;
  for (int k = 0; k < kComponents; ++k) offset[k] = static_cast<float>(block.samples[k] - entry[k]);
  for (int corner = 0; corner < kBlockPixels && block.mask != kWholeMask; ++corner) {
    if ((block.mask >> corner & 1) == 0) std::fill_n(&offset[corner * kPixelStride], kPixelStride, 0.0F);
  }
  return offset;
}

// Four sums, which the compiler can keep in one register.
float dot(const Direction& a, const Direction& b) {
  std::array<float, 4> sums{};
  for (int k = 0; k < kComponents; k += 4) {
    for (int i = 0; i < 4; ++i) sums[i] += a[k + i] * b[k + i];
  }
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

// By power iteration on some of the blocks, from the farthest of them.
Direction longest_axis(const Cluster& cluster) {
  constexpr size_t kSampled = 256;
  constexpr int kRounds = 3;
  std::vector<Direction> offsets;
  for (size_t i = 0; i < cluster.blocks.size(); i += 1 + cluster.blocks.size() / kSampled)
    offsets.push_back(offset_of(cluster.blocks[i], cluster.entry));
  Direction axis = std::ranges::max(offsets, {}, [](const Direction& offset) { return dot(offset, offset); });
  for (int round = 0; round < kRounds; ++round) {
    const float scale = 1 / (1 + std::sqrt(dot(axis, axis)));
    Direction next{};
    for (const Direction& offset : offsets) {
      const float along = dot(offset, axis) * scale;
      for (int k = 0; k < kComponents; ++k) next[k] += along * offset[k];
    }
    axis = next;
  }
  return axis;
}

}  // namespace

Cluster make_cluster(std::span<Block> blocks, const ImageFormat& format, const Background& background) {
  std::array<int64_t, kComponents> sums{};
  std::array<uint64_t, kComponents> squares{};
  std::array<int64_t, kBlockPixels> counts{};
  for (const Block& block : blocks) {
    for (int k = 0; k < kComponents; ++k) {
      sums[k] += block.samples[k];
      squares[k] += static_cast<uint64_t>(uint32_t{block.samples[k]} * block.samples[k]);
    }
    for (int corner = 0; corner < kBlockPixels; ++corner) counts[corner] += block.mask >> corner & 1;
  }

  Cluster cluster{blocks, {}, {}};
  const auto fullest = static_cast<int>(std::ranges::max_element(counts) - counts.begin());
  for (int corner = 0; corner < kBlockPixels; ++corner) {
    const int source = counts[corner] > 0 ? corner : fullest;
    Colour colour{};
    for (int c = 0; c < format.channels(); ++c)
      colour[c] = static_cast<uint16_t>(round_div(sums[source * kPixelStride + c], counts[source]));
    colour = apart_from(background, colour);
    for (int c = 0; c < format.channels(); ++c) {
      const int k = corner * kPixelStride + c;
      const uint64_t value = cluster.entry[k] = colour[c];
      const uint64_t error = squares[k] + value * value * counts[corner] - 2 * value * sums[k];
      (c < format.colour_channels() ? cluster.distortion.colour : cluster.distortion.alpha) +=
          static_cast<double>(error);
    }
  }
  return cluster;
}

size_t bisect(const Cluster& cluster) {
  const std::span<Block> blocks = cluster.blocks;
  const auto count_first = [&](auto is_first) {
    return static_cast<size_t>(std::partition(blocks.begin(), blocks.end(), is_first) - blocks.begin());
  };
  const Direction axis = longest_axis(cluster);
  const size_t count = count_first([&](const Block& block) { return dot(offset_of(block, cluster.entry), axis) > 0; });
  if (count > 0 && count < blocks.size()) return count;
  // The entry is rounded, so all may lie on one side of it.
  return count_first(
      [one = blocks[0]](const Block& block) { return block.samples == one.samples && block.mask == one.mask; });
}

}  // namespace gfc::vq

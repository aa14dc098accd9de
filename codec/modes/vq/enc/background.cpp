#include "modes/vq/enc/background.h"

namespace gfc::vq {
namespace {

// Enough to find a flat colour, where a picture lies hidden under the transparent pixels.
constexpr size_t kMaxTransparentColours = 1 << 12;

Colour colour_at(const Image& view, int x, int y) {
  Colour colour{};
  for (int c = 0; c < view.format.channels(); ++c) colour[c] = view.channels[c][y][x];
  return colour;
}

std::pair<Colour, int64_t> commonest(const std::map<Colour, int64_t>& counts) {
  return *std::ranges::max_element(counts, {}, [](const auto& entry) { return entry.second; });
}

}  // namespace

void BackgroundFinder::look_at(const Image& view) {
  const ImageFormat& format = view.format;
  for (int y = 0; y < format.height; ++y) {
    const int step = y == 0 || y == format.height - 1 ? 1 : std::max(format.width - 1, 1);
    for (int x = 0; x < format.width; x += step, ++border_pixels_) ++border_[colour_at(view, x, y)];
    for (int x = 0; x < format.width && format.has_alpha; ++x) {
      if (view.channels.back()[y][x] != 0) continue;
      const Colour colour = colour_at(view, x, y);
      if (transparent_.size() < kMaxTransparentColours || transparent_.contains(colour)) ++transparent_[colour];
    }
  }
}

Background BackgroundFinder::background(const ImageFormat& format, const std::optional<Colour>& given) const {
  if (given) {
    Colour colour{};
    std::copy_n(given->begin(), format.colour_channels(), colour.begin());
    if (format.has_alpha && transparent_.empty()) colour[format.colour_channels()] = format.max_value;
    return colour;
  }
  if (!transparent_.empty()) return commonest(transparent_).first;
  if (border_.empty()) return std::nullopt;
  const auto [colour, count] = commonest(border_);
  return 2 * count > border_pixels_ ? Background(colour) : std::nullopt;
}

Silhouette find_silhouette(const Image& view, const Background& background) {
  const ImageFormat& format = view.format;
  const bool is_transparent = background && format.has_alpha && (*background)[format.colour_channels()] == 0;
  const auto for_each_object_pixel = [&](auto visit) {
    for (int y = 0; y < format.height; ++y) {
      for (int x = 0; x < format.width; ++x) {
        if (is_transparent ? view.channels.back()[y][x] != 0 : colour_at(view, x, y) != background) visit(x, y);
      }
    }
  };
  std::array<int, 2> first{format.width, format.height};
  std::array<int, 2> end{};
  for_each_object_pixel([&](int x, int y) {
    first = {std::min(first[0], x), std::min(first[1], y)};
    end = {std::max(end[0], x + 1), y + 1};
  });
  if (end[0] == 0) return {};
  Silhouette silhouette({first[0], first[1], end[0] - first[0], end[1] - first[1]});
  for_each_object_pixel([&](int x, int y) { silhouette.set(x, y); });
  return silhouette;
}

void append_blocks(const Image& view, const Silhouette& silhouette, std::vector<Block>& blocks) {
  auto next_mask = silhouette.masks.begin();
  for (int y = silhouette.blocks.y; y < silhouette.blocks.bottom(); ++y) {
    for (int x = silhouette.blocks.x; x < silhouette.blocks.right(); ++x) {
      Block block{{}, static_cast<uint32_t>(blocks.size()), *next_mask++};
      for (int corner = 0; corner < kBlockPixels; ++corner) {
        if ((block.mask >> corner & 1) != 0)
          std::ranges::copy(colour_at(view, 2 * x + corner % 2, 2 * y + corner / 2),
                            &block.samples[corner * kPixelStride]);
      }
      if (block.mask != 0) blocks.push_back(block);
    }
  }
}

}  // namespace gfc::vq

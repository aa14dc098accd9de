#include "modes/predictive/tiles.h"

#include <utility>

#include "tools/views/view_decoder.h"

namespace gfc::predictive {
namespace {

// A tile as it is kept. That of a lone picture is of no use to other views, so only its samples stay, in bytes if they
// fit.
struct DecodedTile {
  CodedView view;
  std::vector<Plane<uint16_t>> channels;
  std::vector<Plane<uint8_t>> narrow_channels;
};

class TileDecoder : public ModeDecoder {
 public:
  TileDecoder(const UnitHeader& header, const ImageFormat& format, ReferenceStore& store, ThreadPool& pool)
      : header_(header),
        format_(format),
        grid_(format, header.fields<HeaderFields>().tile_side),
        pool_(pool),
        views_(store.layer<std::vector<DecodedTile>>("tiles")) {}

  void focus(const Focus& focus) override { focus_ = &focus; }

  void decode(int index, ByteSpan segment, Statistics* statistics) override {
    FieldReader fields(segment);
    std::vector<ByteSpan> data;  // It grows with the segment, not with what the header claims.
    while (std::ssize(data) + 1 < grid_.count()) data.push_back(fields.take_sized("tile"));
    data.push_back(fields.rest());

    const bool is_whole = focus_ == nullptr || focus_->needs[index] == Focus::Need::kWhole;
    const std::vector<int> wanted = tiles_in(is_whole ? bounds() : focus_->window);
    std::vector<DecodedTile> tiles(data.size());
    std::vector<Statistics> tallies(statistics != nullptr ? wanted.size() : 0);
    pool_.parallel_for(static_cast<int>(wanted.size()), [&](int i) {
      const int tile = wanted[i];
      const auto view_at = [&](int other) { return &views_[other][tile].view; };
      tiles[tile].view =
          decode_view(data[tile], grid_.format(tile), header_.tools, references_of(header_, index, view_at), pool_,
                      tallies.empty() ? nullptr : &tallies[i]);
      if (header_.plan.size() == 1) keep_only_samples(grid_.format(tile), tiles[tile]);
    });
    for (const Statistics& tally : tallies) merge(*statistics, tally);
    views_[index] = std::move(tiles);
  }

  Image image(int index) const override { return window(index, bounds()); }

  Image window(int index, const Rect& window) const override {
    Image image;
    image.format = format_;
    image.format.width = window.width;
    image.format.height = window.height;
    for (int c = 0; c < format_.channels(); ++c) {
      const Rect rect = channel_window(format_, c, window);
      image.channels.push_back(Plane<uint16_t>::unset(rect.width, rect.height, 0, pool_.buffers()));
    }
    const std::vector<int> tiles = tiles_in(window);
    pool_.parallel_for(static_cast<int>(tiles.size()), [&](int i) { paste(index, tiles[i], window, image); });
    return image;
  }

 private:
  Rect bounds() const { return {0, 0, format_.width, format_.height}; }

  std::vector<int> tiles_in(const Rect& window) const {
    std::vector<int> tiles;
    for (int tile = 0; tile < grid_.count(); ++tile) {
      if (overlap(grid_.rect(tile), window).area() > 0) tiles.push_back(tile);
    }
    return tiles;
  }

  void keep_only_samples(const ImageFormat& format, DecodedTile& tile) const {
    const CodedView view = std::exchange(tile.view, {});
    Image image = to_image(view.picture.planes, format, header_.fields<HeaderFields>().chroma_axis, pool_);
    if (format.max_value > UINT8_MAX) return tile.channels.swap(image.channels);
    for (const Plane<uint16_t>& channel : image.channels) {
      Plane<uint8_t>& bytes =
          tile.narrow_channels.emplace_back(Plane<uint8_t>::unset(channel.width(), channel.height()));
      std::copy_n(channel[0], channel.bounds().area(), bytes[0]);
    }
  }

  void paste(int index, int tile, const Rect& window, Image& image) const {
    const Rect rect = grid_.rect(tile);
    const DecodedTile& decoded = views_[index][tile];
    if (!decoded.channels.empty()) return copy_overlap(format_, decoded.channels, rect, image.channels, window);
    if (!decoded.narrow_channels.empty())
      return copy_overlap(format_, decoded.narrow_channels, rect, image.channels, window);
    const ImageFormat format = grid_.format(tile);
    for (int band = 0; band < band_count(format); ++band) {
      const Rect rows = Rect{rect.x, rect.y + band * kImageBand, rect.width, kImageBand}.clipped_to(rect);
      if (overlap(rows, window).area() == 0) continue;
      const Image samples =
          to_band(decoded.view.picture.planes, format, header_.fields<HeaderFields>().chroma_axis, band);
      copy_overlap(format_, samples.channels, rows, image.channels, window);
    }
  }

  const UnitHeader& header_;
  ImageFormat format_;
  TileGrid grid_;
  ThreadPool& pool_;
  Layer<std::vector<DecodedTile>> views_;
  const Focus* focus_ = nullptr;
};

}  // namespace

Rect overlap(const Rect& a, const Rect& b) {
  const int x = std::max(a.x, b.x);
  const int y = std::max(a.y, b.y);
  return {x, y, std::max(std::min(a.right(), b.right()) - x, 0), std::max(std::min(a.bottom(), b.bottom()) - y, 0)};
}

Rect TileGrid::rect(int tile) const {
  const int column = tile % columns_;
  const int row = tile / columns_;
  return {column * side_, row * side_, column + 1 < columns_ ? side_ : format_.width - column * side_,
          row + 1 < rows_ ? side_ : format_.height - row * side_};
}

ImageFormat TileGrid::format(int tile) const {
  ImageFormat format = format_;
  format.width = rect(tile).width;
  format.height = rect(tile).height;
  return format;
}

std::unique_ptr<ModeDecoder> make_tile_decoder(const UnitHeader& header, const ImageFormat& format,
                                               ReferenceStore& store, ThreadPool& pool) {
  return std::make_unique<TileDecoder>(header, format, store, pool);
}

}  // namespace gfc::predictive

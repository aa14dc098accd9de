#include "modes/predictive/tiles.h"

#include "tools/views/view_decoder.h"

namespace gfc::predictive {
namespace {

// May have no width or height.
Rect overlap(const Rect& a, const Rect& b) {
  const int x = std::max(a.x, b.x);
  const int y = std::max(a.y, b.y);
  return {x, y, std::max(std::min(a.right(), b.right()) - x, 0), std::max(std::min(a.bottom(), b.bottom()) - y, 0)};
}

class TileDecoder : public ModeDecoder {
 public:
  TileDecoder(const UnitHeader& header, const ImageFormat& format, ReferenceStore& store, ThreadPool& pool)
      : header_(header),
        format_(format),
        grid_(format, header.fields<HeaderFields>().tile_side),
        pool_(pool),
        views_(store.layer<std::vector<CodedView>>("tiles")) {}

  void focus(const Focus& focus) override { focus_ = &focus; }

  void decode(int index, ByteSpan segment, Statistics* statistics) override {
    FieldReader fields(segment);
    std::vector<ByteSpan> data;  // It grows with the segment, not with what the header claims.
    while (std::ssize(data) + 1 < grid_.count()) data.push_back(fields.take_sized("tile"));
    data.push_back(fields.rest());

    const bool is_whole = focus_ == nullptr || focus_->needs[index] == Focus::Need::kWhole;
    const std::vector<int> wanted = tiles_in(is_whole ? bounds() : focus_->window);
    std::vector<CodedView> tiles(data.size());
    std::vector<Statistics> tallies(statistics != nullptr ? wanted.size() : 0);
    pool_.parallel_for(static_cast<int>(wanted.size()), [&](int i) {
      const int tile = wanted[i];
      const auto view_at = [&](int other) { return &views_[other][tile]; };
      tiles[tile] = decode_view(data[tile], grid_.format(tile), header_.tools, references_of(header_, index, view_at),
                                pool_, tallies.empty() ? nullptr : &tallies[i]);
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

  void paste(int index, int tile, const Rect& window, Image& image) const {
    const Rect rect = grid_.rect(tile);
    const ImageFormat format = grid_.format(tile);
    for (int band = 0; band < band_count(format); ++band) {
      const Rect rows = Rect{rect.x, rect.y + band * kImageBand, rect.width, kImageBand}.clipped_to(rect);
      if (overlap(rows, window).area() == 0) continue;
      const Image samples =
          to_band(views_[index][tile].picture.planes, format, header_.fields<HeaderFields>().chroma_axis, band);
      for (int c = 0; c < format_.channels(); ++c) {
        const Rect from = channel_window(format_, c, rows);
        const Rect to = channel_window(format_, c, window);
        const Rect both = overlap(from, to);
        copy_block<uint16_t>(samples.channels[c].at(both.x - from.x, both.y - from.y),
                             image.channels[c].at(both.x - to.x, both.y - to.y), both.width, both.height);
      }
    }
  }

  const UnitHeader& header_;
  ImageFormat format_;
  TileGrid grid_;
  ThreadPool& pool_;
  Layer<std::vector<CodedView>> views_;
  const Focus* focus_ = nullptr;
};

}  // namespace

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

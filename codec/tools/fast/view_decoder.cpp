#include "tools/fast/view_decoder.h"

#include "tools/fast/distributions.h"

namespace gfc::fast {
namespace {

struct Target {
  Rect part;
  Image image;
};

// One thread's room.
class TileDecoder {
 public:
  TileDecoder(const ViewContext& view, const DecodingTables& tables, BufferPool* pool)
      : view_(view), tables_(tables), coder_(view, pool) {}

  void decode(const Rect& tile, ByteSpan bytes, Target& target) {
    BitReader bits(bytes);
    TileHeader header;
    tile_fields(bits, view_.format, view_.header, header);
    numbers_.open(bits.rest());
    for (int turn = 0; turn < view_.format.channels(); ++turn) {
      const auto* const tables = tables_.from(turn * context_count(view_.header.has_patterns));
      coder_.start(tile, header.shifts, turn);
      coder_.weigh(header.weights[turn]);
      coder_.sweep(
          [&](const Diagonal& diagonal, Forecast& forecast) { numbers_.read(tables, diagonal.count, forecast); });
      coder_.finish(target.image, {target.part.x, target.part.y});
    }
  }

 private:
  const ViewContext& view_;
  const DecodingTables& tables_;
  TileCoder coder_;
  NumberReader numbers_;
};

void decode_band(const ViewContext& view, ByteSpan bytes, int first_row, int rows, ThreadPool& pool, Target& target) {
  BitReader bits(bytes);
  BandModel model{{}, std::vector<uint8_t>(view.format.channels() * context_count(view.header.has_patterns))};
  model_fields(bits, model);
  const DecodingTables tables(model);
  FieldReader fields(bits.rest());
  std::vector<std::pair<Rect, ByteSpan>> tiles;
  for (int row = first_row; row < first_row + rows; ++row) {
    for (int column = 0; column < view.tiling.across(view.format); ++column) {
      const ByteSpan own = fields.take_sized("tile_size");
      const Rect tile = view.tiling.tile(view.format, column, row);
      if (target.part.contains(tile.x, tile.y)) tiles.emplace_back(tile, own);
    }
  }
  std::atomic<size_t> next = 0;
  pool.parallel_for(static_cast<int>(std::min<size_t>(tiles.size(), pool.threads())), [&](int /*task*/) {
    TileDecoder decoder(view, tables, pool.buffers());
    for (size_t i = next++; i < tiles.size(); i = next++) {
      pool.throw_if_cancelled();
      decoder.decode(tiles[i].first, tiles[i].second, target);
    }
  });
}

}  // namespace

Image decode_view(ByteSpan bytes, const ImageFormat& format, const Tiling& tiling,
                  std::span<const Reference> references, const Rect& part, ThreadPool& pool) {
  BitReader bits(bytes);
  ViewHeader header;
  view_fields(bits, format, static_cast<int>(references.size()), header);
  FieldReader fields(bits.rest());
  const ViewContext view(format, tiling, std::move(header), references);
  ImageFormat part_format = format;
  part_format.width = part.width;
  part_format.height = part.height;
  Target target{part, Image::unset(part_format, pool.buffers())};
  for (int row = 0; row << tiling.bits < part.bottom(); row += view.header.band_rows) {
    const ByteSpan band = fields.take_sized("band_size");
    const int rows = std::min(view.header.band_rows, tiling.down(format) - row);
    if ((row + rows) << tiling.bits > part.y) decode_band(view, band, row, rows, pool, target);
  }
  return std::move(target.image);
}

}  // namespace gfc::fast

#include "tools/fast/enc/view_encoder.h"

#include "base/quality.h"
#include "tools/block/enc/colour_analysis.h"
#include "tools/fast/enc/clustering.h"
#include "tools/fast/enc/tile_encoder.h"
#include "tools/fast/enc/value_survey.h"

namespace gfc::fast {
namespace {

// The encoder holds four bytes for each sample of a band.
constexpr int kBandPixels = 1 << 21;
// Tiles that one task codes in turn. Each starts its search where the last one ended, so this is fixed.
constexpr int kRunTiles = 5;

Bytes encode_band(const ViewJob& job, int first_row, int rows, Image& image) {
  const ViewContext& view = job.view;
  const int across = view.tiling.across(view.format);
  const int count = rows * across;
  std::vector<PendingTile> tiles(count);
  job.pool.parallel_for(ceil_div(count, kRunTiles), [&](int run) {
    TileEncoder encoder(job);
    for (int i = run * kRunTiles; i < std::min((run + 1) * kRunTiles, count); ++i)
      tiles[i] = encoder.encode(image, view.tiling.tile(view.format, i % across, first_row + i / across));
  });
  std::vector<Histogram> histograms(view.format.channels() * context_count(view.header.has_patterns));
  for (const PendingTile& tile : tiles) {
    for (int turn = 0; turn < view.format.channels(); ++turn) {
      Histogram* const own = &histograms[turn * context_count(view.header.has_patterns)];
      for (const uint32_t item : tile.items[turn])
        ++own[item % (1 << kContextBits)][token_of(static_cast<int>(item >> kContextBits))];
    }
  }
  BandModel model = cluster_contexts(histograms);
  std::vector<Spans> spans(model.distributions.size());
  std::ranges::transform(model.distributions, spans.begin(), &Distribution::spans);
  std::vector<Bytes> coded(count);
  job.pool.parallel_for(count, [&](int i) { coded[i] = tiles[i].code(view, model, spans); });

  BitWriter bits;
  model_fields(bits, model);
  FieldWriter fields;
  fields.raw(bits.finish());
  for (const Bytes& tile : coded) fields.sized(tile);
  return fields.finish();
}

// From a few tiles across the middle.
double estimate_bits(const ViewJob& job, const Image& image) {
  const ViewContext& view = job.view;
  TileEncoder encoder(job);
  constexpr int kSide = 48;
  double bits = 0;
  for (int i = 1; i <= 3; ++i) {
    Rect tile =
        view.tiling.tile(view.format, view.tiling.across(view.format) * i / 4, view.tiling.down(view.format) * i / 4);
    bits += encoder.estimate_bits(image, tile.clipped_to({tile.x, tile.y, tile.width, kSide}));
  }
  return bits;
}

Bytes encode_view(Image& image, std::span<const ExactReference> references, const Tiling& tiling,
                  const ExactSettings& settings, ThreadPool& pool) {
  const ImageFormat& format = image.format;
  ViewHeader header;
  const std::vector<uint16_t> symbols = survey_values(image, settings.max_error, settings.keeps_holes, header);
  header.band_rows = std::clamp((kBandPixels >> 2 * tiling.bits) / tiling.across(format), 1, tiling.down(format));
  header.has_patterns = true;
  const ViewContext alone(format, tiling, header, {});
  header.references = std::min<int>(references.size(), settings.effort <= 2 ? 2 : kMaxReferences);
  header.has_patterns = format.channels() == 1 || references.empty();
  std::vector<Reference> images;
  for (const ExactReference& reference : references) images.push_back({reference.image});
  const ViewContext leaning(format, tiling, header, images);
  // The noise of a depth sensor changes from frame to frame, and would only be added to.
  const bool is_better_alone = format.channels() == 1 && !references.empty() &&
                               estimate_bits({alone, {}, symbols, settings.effort, pool}, image) <
                                   estimate_bits({leaning, references, symbols, settings.effort, pool}, image);
  const ViewContext& view = is_better_alone ? alone : leaning;

  BitWriter bits;
  header = view.header;
  view_fields(bits, format, header.references, header);
  FieldWriter fields;
  fields.raw(bits.finish());
  for (int row = 0; row < tiling.down(format); row += header.band_rows) {
    const int rows = std::min(header.band_rows, tiling.down(format) - row);
    fields.sized(encode_band({view, references, symbols, settings.effort, pool}, row, rows, image));
  }
  return fields.finish();
}

}  // namespace

ViewEncoder view_encoder(const Tiling& tiling, const ExactSettings& settings) {
  return [=](Image& image, std::span<const ExactReference> references, ThreadPool& pool) {
    const Image source = settings.max_error > 0 ? image.clone() : Image();
    Bytes bytes = encode_view(image, references, tiling, settings, pool);
    return EncodedView{std::move(bytes), settings.max_error > 0 ? weighted_psnr(source, image) : psnr_of(0, 1)};
  };
}

}  // namespace gfc::fast

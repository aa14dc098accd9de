#include "modes/vq/enc/view_writer.h"

#include "base/deflate.h"
#include "modes/vq/entry_prediction.h"

namespace gfc::vq {
namespace {

// The lowest bit of each byte first.
struct BitWriter {
  Bytes bytes;
  size_t size = 0;

  void write(int value, int count) {
    for (int i = 0; i < count; ++i, ++size) {
      if (size % 8 == 0) bytes.push_back(0);
      bytes.back() |= (value >> i & 1) << size % 8;
    }
  }
};

}  // namespace

void write_dictionary(std::span<const Vector> entries, const ImageFormat& format, FieldWriter& fields) {
  std::vector<Colour> pixels(entries.size() * kBlockPixels);
  for (size_t i = 0; i < pixels.size(); ++i)
    std::copy_n(&entries[i / kBlockPixels][i % kBlockPixels * kPixelStride], kPixelStride, pixels[i].begin());
  Bytes stored;
  for_each_entry_sample(pixels, format, [&](int sample, int prediction) {
    for (int byte = 0; byte < sample_size(format); ++byte)
      stored.push_back(static_cast<uint8_t>((sample - prediction) >> 8 * byte));
  });
  fields.number("entry_count", static_cast<int>(entries.size()), 1, kMaxEntries);
  fields.sized(deflated(stored));
}

void write_silhouette(const Silhouette& silhouette, const ImageFormat& format, FieldWriter& fields) {
  const Rect& box = silhouette.box;
  box_fields(fields, format, box);
  if (box.width == 0) return;
  Bytes runs;
  uint64_t run = 0;
  bool is_object = false;
  for (int y = box.y; y < box.bottom(); ++y) {
    for (int x = box.x; x < box.right(); ++x, ++run) {
      if (silhouette.has(x, y) == is_object) continue;
      append_varint(runs, std::exchange(run, 0));
      is_object = !is_object;
    }
  }
  append_varint(runs, run);
  fields.sized(deflated(runs));
}

SuccessorTable write_indices(std::span<const uint16_t> indices, const Silhouette& silhouette, SuccessorTable successors,
                             FieldWriter& fields) {
  IndexModel model(std::move(successors), silhouette.blocks.width);
  Bytes symbols;
  BitWriter steps;
  for (size_t block = 0; block < silhouette.masks.size(); ++block) {
    if (silhouette.masks[block] == 0) continue;
    const auto column = static_cast<int>(block % silhouette.blocks.width);
    const int index = indices[symbols.size()];
    int symbol = model.rank_of(column, index);
    if (symbol < 0) {
      const auto step_from = [&](int which) { return index - model.neighbour(which, column); };
      const int which = std::abs(step_from(1)) < std::abs(step_from(0)) ? 1 : 0;
      const int step = step_from(which);
      const int octave = floor_log2(std::abs(step));
      symbol = kMaxCandidates + 2 * octave + which;
      steps.write(std::abs(step), octave);
      steps.write(step < 0 ? 1 : 0, 1);
    }
    symbols.push_back(static_cast<uint8_t>(symbol));
    model.learn(column, index);
  }
  if (!symbols.empty()) fields.sized(deflated(symbols, Matches::kRunsOnly));
  fields.raw(steps.bytes);
  return model.take_table();
}

}  // namespace gfc::vq

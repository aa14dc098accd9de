#include "commands/raw_output.h"

#include <algorithm>
#include <map>

#include "common/bytes.h"

namespace gfcapps::cli {
namespace {

Blob raw_samples(const gfcpp::DescriptionRef& description, gfcpp::PushedView view) {
  const PictureFormat format = format_of(description);
  const std::optional<YuvFormat> yuv = yuv_format_of(description);
  const int channels = format.channels() + (description.get(GFC_DEPTH) == GFC_DEPTH_ATTACHED ? 1 : 0);
  Blob bytes;
  for (int channel = 0; channel < channels; ++channel) {
    const bool is_subsampled = yuv && (channel == 1 || channel == 2);
    std::vector<uint16_t> row(is_subsampled ? yuv->chroma_width(format.width) : format.width);
    for (int y = 0; y < (is_subsampled ? yuv->chroma_height(format.height) : format.height); ++y) {
      view.get_row(channel, y, row.data(), 1);
      for (const uint16_t sample : row) {
        bytes.push_back(static_cast<uint8_t>(sample));
        bytes.push_back(static_cast<uint8_t>(sample >> 8));
      }
    }
  }
  return bytes;
}

// Views are decoded in another order than they are written, so some must wait.
void decode_in_order(GfcFile& file, const std::vector<uint32_t>& positions, const std::function<void(Blob)>& put) {
  std::map<uint32_t, Blob> waiting;
  auto next = positions.begin();
  const auto push = [&](uint32_t position, gfcpp::PushedView view) {
    if (!std::ranges::binary_search(positions, position)) return;
    waiting[position] = raw_samples(file.description(), view);
    while (next != positions.end() && waiting.contains(*next)) put(std::move(waiting.extract(*next++).mapped()));
  };
  positions.size() == 1 ? file.decoder().decode_view(positions[0], push) : file.decoder().decode(push);
}

}  // namespace

void write_raw_samples(const ReadOptions& options, const std::string& path) {
  GfcFile file(options.input, {});
  gfcpp::Output output(files(), path);
  std::vector<Blob> held;  // What has gone into a pipe cannot be taken back if the rest fails.
  file.for_each_frame(options.selection.frame, [&] {
    decode_in_order(file, file.select(options.selection),
                    [&](Blob view) { output.is_staged() ? output.write(view) : held.push_back(std::move(view)); });
  });
  for (const Blob& view : held) output.write(view);
  output.commit();
}

}  // namespace gfcapps::cli

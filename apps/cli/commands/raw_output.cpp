#include "commands/raw_output.h"

#include <algorithm>
#include <map>

#include "common/bytes.h"

namespace gfcapps::cli {
namespace {

template <class Sample>
void append_channel(gfcpp::PushedView view, int channel, const PictureFormat& format, Blob& bytes) {
  std::vector<Sample> row(format.width);
  const size_t size = format.is_typed() ? 4 : 2;
  for (int y = 0; y < format.height; ++y) {
    view.get_row(channel, y, row.data(), 1);
    for (const Sample sample : row) append_number(bytes, sample, size, std::endian::little);
  }
}

Blob raw_samples(const gfcpp::DescriptionRef& description, uint32_t position, gfcpp::PushedView view) {
  const PictureFormat whole = format_of(description);
  const bool has_depth = description.get(GFC_DEPTH) == GFC_DEPTH_ATTACHED && description.has_depth(position);
  Blob bytes;
  for (int channel = 0; channel < whole.channels() + (has_depth ? 1 : 0); ++channel) {
    const gfcpp::Region window = view.window(channel);
    const PictureFormat format =
        (channel < whole.channels() ? whole : attached_format_of(description)).with_size(window.width, window.height);
    const int size = format.sample_size();
    (size == 1   ? append_channel<uint8_t>
     : size == 2 ? append_channel<uint16_t>
                 : append_channel<uint32_t>)(view, channel, format, bytes);
  }
  return bytes;
}

// Views are decoded in another order than they are written, so some must wait.
void decode_in_order(GfcFile& file, const std::vector<uint32_t>& positions, const std::function<void(Blob)>& put) {
  std::map<uint32_t, Blob> waiting;
  auto next = positions.begin();
  const auto push = [&](uint32_t position, gfcpp::PushedView view) {
    if (!std::ranges::binary_search(positions, position)) return;
    waiting[position] = raw_samples(file.description(), position, view);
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
    file.set_region(options.selection.region);
    decode_in_order(file, file.select(options.selection),
                    [&](Blob view) { output.is_staged() ? output.write(view) : held.push_back(std::move(view)); });
  });
  for (const Blob& view : held) output.write(view);
  output.commit();
}

}  // namespace gfcapps::cli

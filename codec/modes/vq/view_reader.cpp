#include "modes/vq/view_reader.h"

#include "base/deflate.h"
#include "modes/vq/entry_prediction.h"
#include "modes/vq/silhouette.h"

namespace gfc::vq {
namespace {

// The lowest bit of each byte first.
class BitReader {
 public:
  explicit BitReader(FieldReader& fields) : fields_(fields) {}

  int read(int count) {
    for (; held_ < count; held_ += 8) bits_ |= uint32_t{fields_.take("step_bits", 1)[0]} << held_;
    const uint32_t value = bits_ & ((1U << count) - 1);
    bits_ >>= count;
    held_ -= count;
    return static_cast<int>(value);
  }

 private:
  FieldReader& fields_;
  uint32_t bits_ = 0;
  int held_ = 0;
};

class ViewReader {
 public:
  ViewReader(ByteSpan segment, const ImageFormat& format) : fields_(segment), format_(format) {}

  std::shared_ptr<const Dictionary> read_dictionary() {
    auto dictionary = std::make_shared<Dictionary>();
    fields_.number("entry_count", dictionary->entries, 1, kMaxEntries);
    const size_t size = static_cast<size_t>(dictionary->entries) * kBlockPixels * pixel_size(format_);
    const Bytes stored = take_deflated("dictionary", size, size);
    std::vector<Colour> pixels(size / pixel_size(format_));
    auto next = stored.begin();
    for_each_entry_sample(pixels, format_, [&](uint16_t& sample, int value) {
      for (int byte = 0; byte < sample_size(format_); ++byte) value += *next++ << 8 * byte;
      value &= (1 << 8 * sample_size(format_)) - 1;
      sample = static_cast<uint16_t>(in_range("entry_sample", value, 0, format_.max_value));
    });
    dictionary->pixels.resize(size + kSlack);
    for (size_t i = 0; i < pixels.size(); ++i)
      store_pixel(format_, pixels[i], &dictionary->pixels[i * pixel_size(format_)]);
    return dictionary;
  }

  Silhouette read_silhouette() {
    Rect box;
    box_fields(fields_, format_, box);
    Silhouette silhouette(box);
    if (box.width == 0) return silhouette;
    const int64_t area = int64_t{box.width} * box.height;
    const Bytes stored = take_deflated("masks", 1, area + 1);
    FieldReader runs(stored);
    bool is_object = false;
    for (int64_t at = 0; at < area; is_object = !is_object) {
      int64_t run = 0;
      runs.number("mask_run", run, at == 0 && !is_object ? 0 : 1, area - at);
      for (int64_t i = at; is_object && i < at + run; ++i)
        silhouette.set(box.x + static_cast<int>(i % box.width), box.y + static_cast<int>(i / box.width));
      at += run;
    }
    if (!runs.at_end()) throw Error(GFC_ERROR_DAMAGED, "there are more runs than the box holds");
    return silhouette;
  }

  void read_indices(const Silhouette& silhouette, IndexModel& model, packed::View& view) {
    const size_t count = silhouette.masks.size() - std::ranges::count(silhouette.masks, 0);
    const Bytes symbols = count > 0 ? take_deflated("indices", count, count) : Bytes();
    const ByteSpan step_bytes = fields_.rest();
    sizes["bytes/indices"] += static_cast<double>(step_bytes.size());
    FieldReader steps(step_bytes);
    BitReader bits(steps);
    auto next_symbol = symbols.begin();
    for (size_t block = 0; block < silhouette.masks.size(); ++block) {
      if (silhouette.masks[block] == 0) continue;
      const auto column = static_cast<int>(block % silhouette.blocks.width);
      const int symbol = in_range<int>("index_symbol", *next_symbol++, 0, kMaxSymbol);
      int index = 0;
      if (symbol < kMaxCandidates) {
        index = model.candidate(column, symbol);
        if (index < 0) throw Error(GFC_ERROR_DAMAGED, "index_symbol is a rank that no candidate has");
      } else {
        const int octave = (symbol - kMaxCandidates) / 2;
        const int step = 1 << octave | bits.read(octave);
        index = model.neighbour(symbol % 2, column) + (bits.read(1) != 0 ? -step : step);
      }
      model.learn(column, in_range("index", index, 0, view.dictionary()->entries - 1));
      view.set_cell(column, static_cast<int>(block / silhouette.blocks.width), silhouette.masks[block], index);
    }
    if (!steps.at_end()) throw Error(GFC_ERROR_DAMAGED, "bytes follow the last index");
  }

  Statistics sizes;

 private:
  Bytes take_deflated(const char* element, uint64_t least, uint64_t most) {
    const ByteSpan stored = fields_.take_sized(element);
    sizes[std::string("bytes/") + element] += static_cast<double>(stored.size());
    in_range("inflated_size", inflated_size(stored), least, most);
    return inflated(std::string("the stream of the ") + element, stored);
  }

  FieldReader fields_;
  const ImageFormat& format_;
};

Silhouette whole_view(const ImageFormat& format) {
  Silhouette silhouette({0, 0, format.width, format.height});
  std::ranges::fill(silhouette.masks, kWholeMask);
  return silhouette;
}

void report(const packed::View& view, const Silhouette& silhouette, const ImageFormat& format, bool is_carrier,
            Statistics& statistics) {
  const double pixels = static_cast<double>(format.width) * format.height;
  const double boxed = static_cast<double>(silhouette.box.width) * silhouette.box.height;
  double object = 0;
  for (const uint8_t mask : silhouette.masks) object += std::popcount(mask);
  object = std::min(object, pixels);
  statistics["pixels/object"] += object;
  statistics["pixels/masked"] += boxed - object;
  statistics["pixels/outside the box"] += pixels - boxed;

  const Dictionary& dictionary = *view.dictionary();
  statistics["index width/" + std::to_string(dictionary.index_bits()) + " bits"] += object;
  const auto blocks = static_cast<double>(silhouette.masks.size());
  statistics["memory/masks"] += blocks * view.mask_bits() / 8;
  statistics["memory/indices"] += blocks * dictionary.index_bits() / 8;
  if (is_carrier) statistics["memory/dictionaries"] += static_cast<double>(dictionary.pixels.size() - kSlack);
}

}  // namespace

DecodedView read_view(ByteSpan segment, const ImageFormat& format, const Background& background,
                      const DecodedView* carrier, Statistics* statistics) {
  ViewReader reader(segment, format);
  const auto dictionary = carrier != nullptr ? carrier->packed.dictionary() : reader.read_dictionary();
  const Silhouette silhouette = background ? reader.read_silhouette() : whole_view(format);
  DecodedView view{packed::View(format, background, dictionary, silhouette.blocks), {}};
  IndexModel model(carrier != nullptr ? carrier->successors : SuccessorTable(dictionary->entries),
                   silhouette.blocks.width);
  reader.read_indices(silhouette, model, view.packed);
  if (carrier == nullptr) view.successors = model.take_table();
  if (statistics != nullptr) {
    merge(*statistics, reader.sizes);
    report(view.packed, silhouette, format, carrier == nullptr, *statistics);
  }
  return view;
}

}  // namespace gfc::vq

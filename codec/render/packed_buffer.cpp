#include "render/packed_buffer.h"

namespace gfc::render {

Bytes packed_buffer(const LightField& field) {
  constexpr size_t kRecordWords = 12;
  const Grid& grid = field.description.grid;
  const ImageFormat& format = field.description.format;
  FieldWriter records;
  Bytes data;
  // Returns the offset in words.
  const auto add = [&](ByteSpan bytes) {
    const size_t offset = grid.positions() * kRecordWords + data.size() / 4;
    if (4 * offset + bytes.size() > UINT32_MAX) throw Error(GFC_ERROR_LIMIT, "the packed form has 4 GiB or more");
    append(data, bytes);
    data.resize((data.size() + 3) / 4 * 4);
    return offset;
  };
  std::map<const packed::Dictionary*, size_t> dictionaries{{nullptr, 0}};
  for (int position = 0; position < grid.positions(); ++position) {
    const packed::View& view = field.packed[position];
    const packed::Dictionary* dictionary = view.dictionary().get();
    if (!dictionaries.contains(dictionary)) {
      Bytes pixels = dictionary->pixels;
      for (size_t i = 0;
           std::endian::native == std::endian::big && packed::sample_size(format) == 2 && i < pixels.size(); i += 2)
        std::swap(pixels[i], pixels[i + 1]);
      dictionaries[dictionary] = add(pixels);
    }
    const Rect& box = view.box();
    for (const int number : {box.x, box.y, box.width, box.height, view.mask_bits(), view.cell_bits()})
      records.word("record", number);
    records.word("cells", dictionary != nullptr ? add(view.cells()) : 0);
    records.word("dictionary", dictionaries[dictionary]);
    for (const uint16_t sample : field.backgrounds[grid.slab_of(position)].value_or(packed::Colour{}))
      records.word("background", sample);
  }
  records.raw(data);
  return records.finish();
}

}  // namespace gfc::render

#include "tools/exact/exact_view.h"

#include "tools/exact/part_coder.h"
#include "tools/exact/view_header.h"

namespace gfc {

Image decode_exact_view(ByteSpan bytes, const ImageFormat& format, std::span<const ExactReference> references,
                        ThreadPool& pool) {
  FieldReader reader(bytes);
  references = time_fields(reader, references);
  const exact::ViewHeader header = exact::read_view_header(reader, format);
  const std::vector<Rect> parts = exact::parts_of(format, header);
  std::vector<ByteSpan> part_data;
  while (part_data.size() + 1 < parts.size()) part_data.push_back(reader.take_sized("exact_part"));
  part_data.push_back(reader.rest());

  Image image(format);
  pool.parallel_for(static_cast<int>(parts.size()), [&](int i) {
    exact::BitCoder coder(part_data[i]);
    exact::PartMoves moves(parts[i], references);
    exact::code_part(coder, header, parts[i], references, moves, image);
  });
  return image;
}

}  // namespace gfc

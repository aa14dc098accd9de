#include "modes/superray/unit_labels.h"

#include "modes/superray/pane_decoder.h"

namespace gfc::superray {

void read_labels(Source& source, const UnitHead& head, const UnitHeader& header, int index,
                 std::span<uint32_t> labels) {
  const Description& description = header.description;
  const PaneDecoder decoder(description.grid, header.plan, header.pane_format());
  const int reference = decoder.reference_of(index);
  const Bytes segment =
      read_segment(source, head.segments[reference], description.grid.name_of(header.plan[reference].position));
  FieldReader fields(segment);
  if (description.depth.kind == GFC_DEPTH_ATTACHED) fields.take_sized("attached_depth");
  const Plane<int32_t> projected = decoder.decode_labels(index, fields.rest());
  std::copy_n(projected[0], labels.size(), labels.begin());
}

}  // namespace gfc::superray

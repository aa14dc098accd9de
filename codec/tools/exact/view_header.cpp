#include "tools/exact/view_header.h"

namespace gfc::exact {
namespace {

enum ToolFlag {
  kContourBits = 3,
  kHoles = 4,
  kPalette = 8,
  kRepeats = 16,
  kTable = 32,
  kQuantised = 64,
  kQuick = 128,
  kAllFlags = 255
};

void table_field(FieldWriter& writer, int max_value, ValueTable& table) {
  BitCoder coder;
  code_value_table(coder, max_value, table);
  writer.sized(coder.finish());
}

void table_field(FieldReader& reader, int max_value, ValueTable& table) {
  BitCoder coder(reader.take_sized("exact_table"));
  code_value_table(coder, max_value, table);
}

template <class Fields>
void channel_fields(Fields& fields, int max_value, ChannelHeader& channel) {
  PlaneTools& tools = channel.tools;
  int flags = static_cast<int>(tools.contours) | tools.holes * kHoles | tools.palette * kPalette |
              tools.repeats * kRepeats | (channel.max_symbol() < max_value) * kTable |
              (tools.tolerance > 0) * kQuantised | tools.quick * kQuick;
  fields.number("exact_tools", flags, 0, kAllFlags);
  tools.contours = static_cast<Contours>(in_range("exact_contours", flags & kContourBits, 0, 2));
  tools.holes = flags & kHoles;
  tools.palette = flags & kPalette;
  tools.repeats = flags & kRepeats;
  tools.quick = flags & kQuick;
  if (flags & kQuantised) fields.number("exact_tolerance", tools.tolerance, 1, max_value);
  if (flags & kTable) {
    table_field(fields, max_value, channel.values);
  } else {
    channel.values = all_values(max_value);
  }
  in_range("exact_max_symbol", channel.max_symbol(), tools.min_symbol(), max_value);
}

template <class Fields>
void view_fields(Fields& fields, const ImageFormat& format, ViewHeader& header) {
  fields.number("exact_level", header.level, 0, kMaxLevel);
  fields.number("exact_part_shift", header.part_shift, kMinPartShift, kMaxPartShift);
  header.channels.resize(format.channels());
  for (ChannelHeader& channel : header.channels) channel_fields(fields, format.max_value, channel);
}

// The side of the fewest equal parts that cover a length. No chroma sample straddles two.
int part_side(int length, int part_shift) {
  return round_up(ceil_div(length, ceil_div(length, 1 << part_shift)), kPartAlignment);
}

}  // namespace

void write_view_header(FieldWriter& writer, const ImageFormat& format, ViewHeader header) {
  view_fields(writer, format, header);
}

ViewHeader read_view_header(FieldReader& reader, const ImageFormat& format) {
  ViewHeader header;
  view_fields(reader, format, header);
  return header;
}

std::vector<Rect> parts_of(const ImageFormat& format, const ViewHeader& header) {
  const int width = part_side(format.width, header.part_shift);
  const int height = part_side(format.height, header.part_shift);
  std::vector<Rect> parts;
  for (int y = 0; y < format.height; y += height) {
    for (int x = 0; x < format.width; x += width) {
      parts.push_back(Rect{x, y, width, height}.clipped_to({0, 0, format.width, format.height}));
    }
  }
  return parts;
}

PredictorShape predictor_shape(int level, bool has_references) {
  const auto shape_of = [](const int(&row)[4]) { return FitShape{row[0], row[1], row[2], row[3]}; };
  const auto& [wide, local] = (has_references ? kShapesWithReferences : kShapesAlone)[level];
  return {shape_of(wide), shape_of(local)};
}

}  // namespace gfc::exact

#include "unit/unit_header.h"

#include <cmath>

namespace gfc {
namespace {

constexpr int kMaxBaseline = 8 << kBaselineBits;
constexpr int kMaxChromaAxis = 2 << kChromaAxisBits;

template <class Fields, class Format>
void format_fields(Fields& fields, Format& format) {
  fields.number("width", format.width, 1, kMaxSide);
  fields.number("height", format.height, 1, kMaxSide);
  fields.number("colour_model", format.colour_model, GFC_GREY, GFC_YUV);
  if (format.colour_model == GFC_YUV) {
    fields.number("chroma_shift_x", format.chroma_shift_x, 0, 1);
    fields.number("chroma_shift_y", format.chroma_shift_y, 0, 1);
  }
  fields.number("has_alpha", format.has_alpha, 0, 1);
  fields.number("max_value", format.max_value, 1, UINT16_MAX);
}

template <class Fields, class AnyGrid>
void grid_fields(Fields& fields, AnyGrid& grid) {
  fields.number("slabs", grid.slabs, 1, kMaxSlabs);
  fields.number("rows", grid.rows, 1, kMaxGridSide);
  fields.number("columns", grid.columns, 1, kMaxGridSide);
}

// The lengths of the runs of present and of absent positions, by turns. Only the first may be 0.
template <class Fields, class AnyGrid>
void presence_fields(Fields& fields, AnyGrid& grid) {
  if constexpr (Fields::kReads) grid.present.assign(grid.positions(), true);
  bool present = true;
  for (int position = 0; position < grid.positions() && grid.positions() > 1; present = !present) {
    const auto start = grid.present.begin() + position;
    auto run = Fields::kReads ? 0 : std::find(start, grid.present.end(), !present) - start;
    fields.number("presence_run", run, position == 0 && present ? 0 : 1, grid.positions() - position);
    if constexpr (Fields::kReads) std::fill_n(start, run, present);
    position += static_cast<int>(run);
  }
}

template <class Fields, class Header>
void baseline_fields(Fields& fields, Header& header) {
  if (header.description.grid.view_count() == 1) return;
  for (auto* baseline : {&header.baselines.per_column, &header.baselines.per_row}) {
    for (auto& value : *baseline) fields.signed_number("baseline", value, -kMaxBaseline, kMaxBaseline);
  }
}

template <class Fields, class Header>
void predictive_fields(Fields& fields, Header& header) {
  if (header.description.format.colour_model == GFC_RGB) {
    fields.signed_number("chroma_axis_cb", header.chroma_axis.cb, -kMaxChromaAxis, kMaxChromaAxis);
    fields.signed_number("chroma_axis_cr", header.chroma_axis.cr, -kMaxChromaAxis, kMaxChromaAxis);
  }
  baseline_fields(fields, header);
}

template <class Fields, class Header>
void mode_fields(Fields& fields, Header& header) {
  const ImageFormat& format = header.description.format;
  if (header.mode == Mode::kExact) {
    fields.number("max_error", header.max_error, 0, format.max_value);
    return;
  }
  if (header.mode == Mode::kVq) {
    baseline_fields(fields, header);
    vq::header_fields(fields, format, header.description.grid, header.backgrounds, header.plan);
    return;
  }
  if (header.mode == Mode::kMasked) {
    in_range("channel_count", format.channels(), 1, 1);
    fields.number("depth_low", header.depth_range.low, 1, format.max_value);
    fields.number("depth_high", header.depth_range.high, header.depth_range.low, format.max_value);
  }
  predictive_fields(fields, header);
  if (header.has_panes()) fields.number("graph_work", header.graph_work, 0, uint64_t{1} << 62);
}

template <class Fields, class Header>
void attached_depth_fields(Fields& fields, Header& header) {
  fields.number("depth_max_value", header.description.depth.max_value, 1, UINT16_MAX);
  auto mode = static_cast<uint64_t>(Mode::kExact);
  fields.number("depth_mode", mode, 0, UINT64_MAX);
  if (mode != static_cast<uint64_t>(Mode::kExact))
    throw Error(GFC_ERROR_UNSUPPORTED, "depth mode " + std::to_string(mode) + " is unknown to this decoder");
  fields.number("depth_max_error", header.attached_max_error, 0, header.description.depth.max_value);
}

// A binary64 with its bytes in reverse, which makes round numbers short.
template <class Fields, class Real>
void real_field(Fields& fields, const char* element, Real& value) {
  uint64_t reversed = __builtin_bswap64(std::bit_cast<uint64_t>(value));
  fields.number(element, reversed, 0, UINT64_MAX);
  if constexpr (Fields::kReads) {
    value = std::bit_cast<double>(__builtin_bswap64(reversed));
    if (!std::isfinite(value) || std::signbit(value))
      throw Error(GFC_ERROR_DAMAGED, std::string(element) + " is negative or not finite");
  }
}

template <class Fields, class Depth>
void depth_fields(Fields& fields, Depth& depth) {
  real_field(fields, "depth_unit", depth.unit);
  real_field(fields, "float_step", depth.float_step);
  real_field(fields, "disparity_scale", depth.disparity_scale);
}

template <class Fields, class Colour>
void colour_fields(Fields& fields, Colour& colour) {
  fields.number("primaries", colour.primaries, 0, UINT8_MAX);
  fields.number("transfer", colour.transfer, 0, UINT8_MAX);
  fields.number("matrix", colour.matrix, 0, UINT8_MAX);
  fields.number("range", colour.range, 0, 2);
  fields.number("chroma_position", colour.chroma_position, 0, 6);
}

template <class Fields, class AnyTiming>
void timing_fields(Fields& fields, AnyTiming& timing) {
  fields.number("numerator", timing.numerator, 1, UINT32_MAX);
  fields.number("denominator", timing.denominator, 1, UINT32_MAX);
  fields.number("last_duration", timing.last_duration, 0, INT64_MAX);
  uint64_t previous = 0;
  for (auto& timestamp : timing.timestamps) {
    auto change = static_cast<int64_t>(static_cast<uint64_t>(timestamp) - previous);
    fields.signed_number("timestamp_change", change, INT64_MIN, INT64_MAX);
    previous += static_cast<uint64_t>(change);
    if constexpr (Fields::kReads) timestamp = static_cast<int64_t>(previous);
  }
}

// An unknown required chunk may change the meaning of all others, so this comes before any is parsed.
void check_tags(const std::vector<Chunk>& chunks) {
  if (chunks.empty() || chunks[0].tag != kHeaderTag)
    throw Error(GFC_ERROR_DAMAGED, "the unit's first chunk is not 'HEAD'");
  for (const auto& [tag, payload] : chunks) {
    if (tag != kHeaderTag && tag != kAttachedDepthTag && !is_optional_tag(tag))
      throw Error(GFC_ERROR_UNSUPPORTED, "required chunk '" + tag + "' is unknown to this decoder");
  }
}

void parse_head_chunk(FieldReader& fields, size_t segments, const Limits& limits, UnitHeader& header) {
  uint64_t tool_flags = 0;
  fields.number("tool_flags", tool_flags, 0, UINT64_MAX);
  if (tool_flags != 0)
    throw Error(GFC_ERROR_UNSUPPORTED,
                "tool flag " + std::to_string(std::countr_zero(tool_flags)) + " is unknown to this decoder");
  ImageFormat& format = header.description.format;
  Grid& grid = header.description.grid;
  format_fields(fields, format);
  grid_fields(fields, grid);
  check_limit(int64_t{format.width} * format.height, limits.pixels, "pixels in a view");
  check_limit(grid.positions(), limits.views, "views");
  presence_fields(fields, grid);
  in_range("view_count", grid.view_count(), 1, grid.positions());
  uint64_t mode = 0;
  fields.number("mode", mode, 0, UINT64_MAX);
  if (mode > static_cast<uint64_t>(Mode::kVq))
    throw Error(GFC_ERROR_UNSUPPORTED, "coding mode " + std::to_string(mode) + " is unknown to this decoder");
  header.mode = static_cast<Mode>(mode);
  in_range<size_t>("segment_count", segments, grid.view_count(), grid.view_count());
  mode_fields(fields, header);
  if (header.mode == Mode::kVq) return;
  BinReader reader(fields.rest());
  Model model = initial_model();
  code_view_plan(reader, model, grid, header.plan);
  // Refuses a pane that is too large.
  if (header.has_panes()) superray::Panes{grid, header.plan};
}

}  // namespace

ViewReferences UnitHeader::references_of(int index, const std::vector<CodedView>& views) const {
  ViewReferences references;
  for (const int other : plan[index].references) {
    const GridOffset offset = description.grid.offset(plan[index].position, plan[other].position);
    references.list.push_back({&views[other], offset, baselines.of(offset)});
  }
  if (!references.list.empty()) references.parent = &views[std::ranges::max(plan[index].references)];
  return references;
}

std::vector<ExactReference> UnitHeader::exact_references_of(int index, const std::vector<Image>& views) const {
  std::vector<ExactReference> references;
  for (const int other : plan[index].references) {
    if (references.size() == exact::kMaxReferences) break;
    const GridOffset offset = description.grid.offset(plan[index].position, plan[other].position);
    references.push_back({&views[other], offset.rows, offset.columns});
  }
  return references;
}

ImageFormat UnitHeader::predicted_format() const {
  return mode == Mode::kMasked ? readings_format(description.format, depth_range) : description.format;
}

int UnitHeader::views_for(int index) const {
  const std::vector<int> needed = needed_views(plan, index);
  return has_panes() ? superray::Panes(description.grid, plan).views_with(needed) : static_cast<int>(needed.size());
}

UnitHeader parse_unit_header(const UnitHead& head, const Limits& limits) {
  check_tags(head.chunks);
  UnitHeader header;
  Description& description = header.description;
  int64_t metadata_size = 0;
  for (const auto& [tag, payload] : head.chunks) {
    FieldReader fields(payload);
    if (tag == kHeaderTag) {
      parse_head_chunk(fields, head.segments.size(), limits, header);
    } else if (tag == kColourTag) {
      colour_fields(fields, description.colour);
    } else if (tag == kAttachedDepthTag) {
      description.depth.kind = GFC_DEPTH_ATTACHED;
      attached_depth_fields(fields, header);
    } else if (tag == kDepthTag) {
      if (description.depth.kind == GFC_DEPTH_NONE) description.depth.kind = GFC_DEPTH_ONLY;
      depth_fields(fields, description.depth);
    } else if (tag == kTimingTag) {
      description.timing.emplace().timestamps.resize(header.plan.size());
      timing_fields(fields, *description.timing);
    } else if (!payload.empty()) {
      metadata_size += std::ssize(payload);
      check_limit(metadata_size, limits.metadata, "bytes of metadata");
      description.metadata[tag] = payload;
    }
  }
  if (description.depth.kind == GFC_DEPTH_ONLY) in_range("channel_count", description.format.channels(), 1, 1);
  return header;
}

std::vector<Chunk> unit_chunks(const UnitHeader& header, ByteSpan coded_plan) {
  const Description& description = header.description;
  FieldWriter fields;
  fields.number("tool_flags", 0, 0, 0);
  format_fields(fields, description.format);
  grid_fields(fields, description.grid);
  presence_fields(fields, description.grid);
  fields.number("mode", header.mode, 0, 0);
  mode_fields(fields, header);
  fields.raw(coded_plan);
  std::vector<Chunk> chunks{{std::string(kHeaderTag), fields.finish()}};
  if (description.colour != ColourDescription{}) {
    FieldWriter colour;
    colour_fields(colour, description.colour);
    chunks.push_back({std::string(kColourTag), colour.finish()});
  }
  if (description.depth.kind == GFC_DEPTH_ATTACHED) {
    FieldWriter attached;
    attached_depth_fields(attached, header);
    chunks.push_back({std::string(kAttachedDepthTag), attached.finish()});
  }
  if (description.depth.kind != GFC_DEPTH_NONE) {
    FieldWriter depth;
    depth_fields(depth, description.depth);
    chunks.push_back({std::string(kDepthTag), depth.finish()});
  }
  if (description.timing) chunks.push_back(timing_chunk(*description.timing));
  for (const auto& [tag, payload] : description.metadata) chunks.push_back({tag, payload});
  return chunks;
}

Chunk timing_chunk(const Timing& timing) {
  FieldWriter fields;
  timing_fields(fields, timing);
  return {std::string(kTimingTag), fields.finish()};
}

}  // namespace gfc

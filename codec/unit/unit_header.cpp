#include "unit/unit_header.h"

#include "entropy/initial_model.h"
#include "unit/cut.h"
#include "unit/mode.h"
#include "unit/real_fields.h"

namespace gfc {
namespace {

// Attached depth is always coded by the exact coder.
constexpr uint64_t kAttachedDepthMode = 1;

Error unknown(const std::string& what) { return {GFC_ERROR_UNSUPPORTED, what + " is unknown to this decoder"}; }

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
void attached_depth_fields(Fields& fields, Header& header) {
  fields.number("depth_max_value", header.description.depth.max_value, 1, UINT16_MAX);
  const uint64_t expected = header.mode->id == GFC_MODE_FAST ? header.mode->code : kAttachedDepthMode;
  uint64_t mode = expected;
  fields.number("depth_mode", mode, 0, UINT64_MAX);
  if (mode != expected) throw unknown("depth mode " + std::to_string(mode));
  auto bound = static_cast<int>(header.attached_bound.value_or(0));
  fields.number("depth_max_error", bound, 0, header.description.depth.max_value);
  if constexpr (Fields::kReads) header.attached_bound = bound;
}

template <class Fields>
void nested_depth_fields(Fields& fields, Description& description, std::optional<double>& bound) {
  DepthDescription& depth = description.depth;
  ImageFormat format = description.attached_format();
  fields.number("depth_width", format.width, 1, kMaxSide);
  fields.number("depth_height", format.height, 1, kMaxSide);
  fields.number("depth_type", depth.sample_type, GFC_SAMPLE_UNSIGNED, GFC_SAMPLE_FLOAT32);
  fields.number("depth_max_value", depth.max_value, 1, UINT16_MAX);
  bound_fields(fields, bound);
  const int positions = description.grid.positions();
  depth.kind = GFC_DEPTH_ATTACHED;
  depth.is_nested = true;
  depth.width = format.width;
  depth.height = format.height;
  depth.lacking.resize(positions);
  for (int first = 0; first < positions; first += 7) {
    const int count = std::min(positions - first, 7);
    int bits = 0;
    for (int i = 0; i < count; ++i) bits |= depth.lacking[first + i] ? 1 << i : 0;
    fields.number("lacking_depth", bits, 0, (1 << count) - 1);
    for (int i = 0; i < count; ++i) depth.lacking[first + i] = (bits >> i & 1) != 0;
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

// An unknown required chunk may change the meaning of all others, so this comes before any is parsed.
void check_tags(const std::vector<Chunk>& chunks) {
  if (chunks.empty() || chunks[0].tag != kHeaderTag)
    throw Error(GFC_ERROR_DAMAGED, "the unit's first chunk is not 'HEAD'");
  for (const auto& [tag, payload] : chunks) {
    if (tag != kHeaderTag && tag != kAttachedDepthTag && tag != kNestedDepthTag && tag != kSampleMapTag &&
        tag != kFramesTag && tag != kCutTag && !is_optional_tag(tag))
      throw unknown("required chunk '" + tag + "'");
  }
}

void check_tools(ToolFlags tools, ToolFlags known) {
  if (const uint64_t others = tools.bits & ~known.bits; others != 0)
    throw unknown("tool flag " + std::to_string(std::countr_zero(others)));
}

void parse_head_chunk(FieldReader& fields, size_t segments, const Limits& limits, std::span<const Mode* const> modes,
                      UnitHeader& header) {
  fields.number("tool_flags", header.tools.bits, 0, UINT64_MAX);
  // An unknown flag may change all that follows it, the mode's code included.
  ToolFlags known;
  for (const Mode* mode : modes) known.bits |= mode->tools.bits;
  check_tools(header.tools, known);
  ImageFormat& format = header.description.format;
  Grid& grid = header.description.grid;
  format_fields(fields, format);
  grid_fields(fields, grid);
  check_limit({GFC_DECODER_MAX_PIXELS, int64_t{format.width} * format.height, limits.pixels}, "pixels in a view");
  check_limit({GFC_DECODER_MAX_VIEWS, grid.positions(), limits.views}, "views");
  presence_fields(fields, grid);
  in_range("view_count", grid.view_count(), 1, grid.positions());
  Timeline& timeline = header.timeline;
  if (header.tools.has(Tool::kTime)) timeline_fields(fields, timeline);
  const int64_t frames = timeline.taken + timeline.frames;
  check_limit({GFC_DECODER_MAX_VIEWS, frames * grid.positions(), limits.views}, "views");
  uint64_t code = 0;
  fields.number("mode", code, 0, UINT64_MAX);
  const auto mode = std::ranges::find_if(modes, [&](const Mode* row) { return std::cmp_equal(row->code, code); });
  if (mode == modes.end()) throw unknown("coding mode " + std::to_string(code));
  header.mode = *mode;
  check_tools(header.tools, header.mode->tools);
  const size_t views = static_cast<size_t>(grid.view_count()) * timeline.frames;
  in_range("segment_count", segments, views, views);
  header.mode->read_header(fields, header);
}

}  // namespace

int UnitHeader::views_for(int index) const {
  const std::vector<int> needed = needed_views(plan, index);
  const auto is_given = [&](int view) { return std::ranges::binary_search(needed, source_of(view)); };
  return static_cast<int>(sources.empty() ? std::ssize(needed) : std::ranges::count_if(all_views(plan), is_given));
}

std::vector<int> UnitHeader::own_views() const {
  std::vector<int> indices = all_views(plan);
  indices.erase(indices.begin(), indices.begin() + taken_views());
  return indices;
}

int UnitHeader::index_of(int frame, int64_t position) const {
  const auto view = std::ranges::find_if(
      plan, [&](const PlannedView& planned) { return planned.frame == frame && planned.position == position; });
  return view != plan.end() ? static_cast<int>(view - plan.begin()) : -1;
}

std::string UnitHeader::name_of(int index) const {
  std::string name = description.grid.name_of(plan[index].position);
  if (timeline.frames == 1) return name;
  const std::string frame = "the unit's frame " + std::to_string(plan[index].frame);
  return description.grid.positions() == 1 ? frame : name + " of " + frame;
}

void UnitHeader::set_plan(ViewPlan views) {
  timeline.views = std::move(views);
  plan = plan_of(timeline);
}

void read_plan(FieldReader& fields, UnitHeader& header) {
  BinReader reader(fields.rest());
  ViewPlan views;
  code_plans(reader, *make_initial_model(), header, views, header.timeline.order);
  header.set_plan(std::move(views));
}

UnitHeader parse_unit_header(const UnitHead& head, const Limits& limits, std::span<const Mode* const> modes) {
  check_tags(head.chunks);
  UnitHeader header;
  Description& description = header.description;
  int64_t metadata_size = 0;
  for (const auto& [tag, payload] : head.chunks) {
    FieldReader fields(payload);
    if (tag == kHeaderTag) {
      parse_head_chunk(fields, head.segments.size(), limits, modes, header);
    } else if (tag == kColourTag) {
      colour_fields(fields, description.colour);
    } else if (tag == kSampleMapTag) {
      header.map = read_sample_map(payload, header.mode->code != kWordsModeCode, description);
    } else if ((tag == kAttachedDepthTag || tag == kNestedDepthTag) && description.depth.kind == GFC_DEPTH_ATTACHED) {
      throw Error(GFC_ERROR_DAMAGED, "the unit has both DPTH and DMAP");
    } else if (tag == kNestedDepthTag) {
      nested_depth_fields(fields, description, header.attached_bound);
      check_limit({GFC_DECODER_MAX_PIXELS, int64_t{description.depth.width} * description.depth.height, limits.pixels},
                  "pixels in a depth map");
    } else if (tag == kAttachedDepthTag) {
      description.depth.kind = GFC_DEPTH_ATTACHED;
      attached_depth_fields(fields, header);
    } else if (tag == kDepthTag) {
      if (description.depth.kind == GFC_DEPTH_NONE) description.depth.kind = GFC_DEPTH_ONLY;
      depth_fields(fields, description.depth);
    } else if (tag == kTimingTag) {
      description.timing = read_timing(payload, description.grid.view_count());
    } else if (tag == kFramesTag) {
      if (!header.tools.has(Tool::kTime)) throw unknown("required chunk '" + tag + "' in a lone frame");
      metadata_size += std::ssize(payload);
      check_limit({GFC_DECODER_MAX_METADATA, metadata_size, limits.metadata}, "bytes of metadata");
      header.later_frames = read_frames_chunk(payload, header.timeline.frames, description.grid.view_count());
    } else if (tag != kCutTag && !payload.empty()) {
      metadata_size += std::ssize(payload);
      check_limit({GFC_DECODER_MAX_METADATA, metadata_size, limits.metadata}, "bytes of metadata");
      description.metadata[tag] = payload;
    }
  }
  if (header.mode->code == kWordsModeCode && !header.map)
    throw Error(GFC_ERROR_DAMAGED, "the mode for words lacks SMPL");
  if (description.depth.kind == GFC_DEPTH_ONLY) in_range("channel_count", description.format.channels(), 1, 1);
  header.later_frames.resize(header.timeline.frames - 1);
  return header;
}

std::vector<Chunk> unit_chunks(const UnitHeader& header, ByteSpan mode_bytes) {
  const Description& description = header.description;
  FieldWriter fields;
  fields.number("tool_flags", header.tools.bits, 0, 0);
  format_fields(fields, description.format);
  grid_fields(fields, description.grid);
  presence_fields(fields, description.grid);
  if (header.tools.has(Tool::kTime)) timeline_fields(fields, header.timeline);
  fields.number("mode", header.mode->code, 0, 0);
  fields.raw(mode_bytes);
  std::vector<Chunk> chunks{{std::string(kHeaderTag), fields.finish()}};
  if (description.colour != ColourDescription{}) {
    FieldWriter colour;
    colour_fields(colour, description.colour);
    chunks.push_back({std::string(kColourTag), colour.finish()});
  }
  if (header.map)
    chunks.push_back({std::string(kSampleMapTag),
                      sample_map_payload(*header.map, header.mode->code != kWordsModeCode, description)});
  if (description.depth.is_nested) {
    FieldWriter nested;
    Description copy = description;
    std::optional<double> bound = header.attached_bound;
    nested_depth_fields(nested, copy, bound);
    chunks.push_back({std::string(kNestedDepthTag), nested.finish()});
  } else if (description.depth.kind == GFC_DEPTH_ATTACHED) {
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
  if (std::optional<Chunk> frames = frames_chunk(header.later_frames)) chunks.push_back(std::move(*frames));
  return chunks;
}

}  // namespace gfc

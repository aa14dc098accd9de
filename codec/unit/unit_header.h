// What the chunks of a unit's head mean.
#pragma once

#include <any>

#include "container/container.h"
#include "unit/description.h"
#include "unit/frame_changes.h"
#include "unit/limits.h"
#include "unit/packed_view.h"
#include "unit/sample_map.h"
#include "unit/timeline.h"
#include "unit/tool_flags.h"

namespace gfc {

struct Mode;

struct UnitHeader {
  template <class Fields>
  const Fields& fields() const {
    return std::any_cast<const Fields&>(mode_fields);
  }

  // The view whose segment gives the samples of this one.
  int source_of(int index) const { return sources.empty() ? index : sources[index]; }
  // That the encoder kept, in the units of the samples.
  std::optional<double> error_bound() const { return map ? map->bound : std::optional<double>(max_error); }
  // How many views are decoded for this one.
  int views_for(int index) const;

  // The plan starts with these views of the unit before, which have no segments.
  int taken_views() const { return timeline.taken * static_cast<int>(timeline.views.size()); }
  std::vector<int> own_views() const;
  bool is_kept(int index) const { return plan[index].frame >= timeline.frames - timeline.kept; }
  // A place counts through the positions of all the unit's own frames.
  int place_of(int index) const { return plan[index].frame * description.grid.positions() + plan[index].position; }
  // Returns -1 if there is no such view.
  int index_of(int frame, int64_t position) const;
  std::string name_of(int index) const;

  // Takes the plan for the views of one frame, once the timeline has its order.
  void set_plan(ViewPlan views);

  Description description;  // Of the first frame.
  std::vector<FrameChanges> later_frames;
  ToolFlags tools;
  Timeline timeline;
  const Mode* mode = nullptr;
  std::optional<double> attached_bound;  // That the encoder kept.
  std::optional<SampleMap> map;

  // The mode sets the plan, and as much of the rest as it has.
  ViewPlan plan;
  std::vector<int> sources;  // For each view, if views are transformed together.
  std::optional<int> max_error;
  std::optional<Baselines> baselines;
  std::vector<packed::Background> backgrounds;  // For each slab, if views stay packed.
  std::any mode_fields;                         // What concerns the mode alone.
};

constexpr std::string_view kHeaderTag = "HEAD";
constexpr std::string_view kColourTag = "colr";
constexpr std::string_view kAttachedDepthTag = "DPTH";
constexpr std::string_view kNestedDepthTag = "DMAP";
constexpr std::string_view kDepthTag = "dpth";

UnitHeader parse_unit_header(const UnitHead& head, const Limits& limits, std::span<const Mode* const> modes);

// `mode_bytes` are what the mode's read_header takes.
std::vector<Chunk> unit_chunks(const UnitHeader& header, ByteSpan mode_bytes);

template <class Coder>
void code_plans(Coder& coder, Model& model, const UnitHeader& header, ViewPlan& views, ViewPlan& frames) {
  code_view_plan(coder, model, header.description.grid, views);
  if (header.tools.has(Tool::kTime))
    code_view_plan(coder, model, header.timeline.as_row(), frames, header.timeline.taken);
}

// The last of a mode's fields.
void read_plan(FieldReader& fields, UnitHeader& header);

// For the modes that store baselines.
template <class Fields>
void baseline_fields(Fields& fields, UnitHeader& header) {
  constexpr int kMaxBaseline = 8 << kBaselineBits;
  if constexpr (Fields::kReads) header.baselines.emplace();
  if (header.description.grid.view_count() == 1) return;
  for (auto* baseline : {&header.baselines->per_column, &header.baselines->per_row}) {
    for (int& value : *baseline) fields.signed_number("baseline", value, -kMaxBaseline, kMaxBaseline);
  }
}

}  // namespace gfc

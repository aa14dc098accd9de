#include "dispatch/modes.h"

#include "dispatch/layers.h"
#include "kernels/targets.h"
#include "modes/exact/mode.h"
#include "modes/fast/mode.h"
#include "modes/predictive/mode.h"
#include "modes/superray/mode.h"
#include "modes/vq/mode.h"
#include "modes/words/mode.h"
#include "unit/cut.h"

namespace gfc {
namespace {

constexpr const Mode* kModes[] = {
    &predictive::kMode,    &predictive::kMaskedMode,
    &exact::kMode,         &superray::kMode,
    &superray::kJointMode, &vq::kMode,
    &words::kMode,         &fast::kMode,
};

bool has_attached_depth(const UnitHeader& header) { return header.description.depth.kind == GFC_DEPTH_ATTACHED; }

std::vector<int> needed_by_all(const ViewPlan& plan, const std::vector<int>& wanted) {
  std::vector<bool> is_needed(plan.size());
  for (const int index : wanted) is_needed[index] = true;
  for (size_t index = plan.size(); index-- > 0;) {
    for (const int reference : plan[index].references) is_needed[reference] = is_needed[reference] || is_needed[index];
  }
  std::vector<int> indices = all_views(plan);
  std::erase_if(indices, [&](int index) { return !is_needed[index]; });
  return indices;
}

}  // namespace

std::span<const Mode* const> all_modes() { return kModes; }

const Mode* find_mode(gfc_mode id) {
  const auto* const found = std::ranges::find(kModes, id, &Mode::id);
  return found != std::end(kModes) ? *found : nullptr;
}

Unit::Unit(UnitHead unit_head, const Limits& limits)
    : head(std::move(unit_head)), header(parse_unit_header(head, limits, kModes)), last_place(read_cut(head, header)) {}

gfc_profile Unit::profile() const {
  if (header.tools.bits != 0 || header.map || header.description.depth.is_nested || last_place)
    return GFC_PROFILE_EXTENDED;
  return std::max(has_attached_depth(header) ? GFC_PROFILE_FULL : GFC_PROFILE_CORE, header.mode->profile);
}

ModeDemand Unit::view_demand() const { return layered_demand(header); }

Demand Unit::demand(std::optional<int> only) const { return demand_of(head, header, view_demand(), only); }

std::vector<int> Unit::shown_views() const {
  std::vector<int> indices = header.own_views();
  std::erase_if(indices, [&](int index) { return !shows(index); });
  std::ranges::sort(indices, {}, [&](int index) { return header.place_of(index); });
  return indices;
}

int Unit::shown_frames() const {
  return last_place ? *last_place / header.description.grid.positions() + 1 : header.timeline.frames;
}

ViewCost Unit::cost(int index) const {
  uint64_t bytes = head.head_size;
  for (const int needed : needed_views(header.plan, index)) bytes += segment(needed).size;
  return {header.views_for(index), bytes};
}

std::vector<uint64_t> Unit::packet_bounds() const {
  std::vector<uint64_t> bounds{head.offset};
  for (const int frames : frames_read_for(header.timeline)) {
    const Segment& last = head.segments[head.segments.size() / header.timeline.frames * frames - 1];
    bounds.push_back(last.offset + last.size);
  }
  return bounds;
}

Bytes Unit::read_segment(Source& source, int index) const {
  return gfc::read_segment(source, segment(index), header.name_of(index));
}

std::unique_ptr<ModeDecoder> Unit::make_decoder(ReferenceStore& store, ThreadPool& pool) const {
  return make_layered_decoder(header, store, pool);
}

void Unit::decode(Source& source, const DecodeRequest& request, ThreadPool& pool) const {
  check_cpu_cap();
  if (request.statistics != nullptr)
    (*request.statistics)["bytes/head and index"] = static_cast<double>(head.head_size);
  ReferenceStore store(header.plan.size());
  const std::vector<int> wanted = request.only ? std::vector{header.index_of(0, *request.only)} : shown_views();
  const DecodeRun run{needed_by_all(header.plan, wanted),
                      [&](int index) { return request.only ? index == wanted[0] : shows(index); },
                      [&](int index) { return read_segment(source, index); }};
  decode_views(header, *make_decoder(store, pool), store, run, request, pool);
}

Plane<int32_t> Unit::regions(Source& source, int index) const {
  ReferenceStore store(header.plan.size());
  ThreadPool pool(1);
  return make_decoder(store, pool)->regions(index, read_segment(source, header.source_of(index)));
}

}  // namespace gfc

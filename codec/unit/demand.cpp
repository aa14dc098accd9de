#include "unit/demand.h"

#include <numeric>

#include "unit/unit_header.h"

namespace gfc {
namespace {

// Sizes, views and weights multiply to more than 64 bits. A double is exact far beyond any level.
int64_t saturated(double value) { return value < 0x1p63 ? static_cast<int64_t>(value) : INT64_MAX; }

struct ViewDemand {
  void add_layer(const ImageFormat& format, Mode mode) {
    double layer = 1.0 * round_up(format.width, kSuperblock) * round_up(format.height, kSuperblock);
    if (mode == Mode::kExact) layer += format.max_value + 1;
    layer = layer * format.channels() + (mode == Mode::kVq ? kDictionarySamples : 0);
    samples += layer;
    work += layer * kModeWork[static_cast<int>(mode)];
  }

  double samples = 0;
  double work = 0;
};

ViewDemand view_demand(const UnitHeader& header) {
  const Description& description = header.description;
  ViewDemand view;
  view.add_layer(description.format, header.mode);
  if (header.mode == Mode::kMasked) view.add_layer(mask_format(description.format), Mode::kExact);
  if (description.depth.kind == GFC_DEPTH_ATTACHED) view.add_layer(description.attached_format(), Mode::kExact);
  return view;
}

// A view is held from the segment that gives its samples to the last one that refers to it.
int most_held_views(const UnitHeader& header) {
  const ViewPlan& plan = header.plan;
  std::vector<int> first = all_views(plan);
  std::vector<int> last = first;
  for (int index = 0; index < std::ssize(plan); ++index) {
    const std::vector<int>& references = plan[index].references;
    if (header.has_panes() && !references.empty()) first[index] = first[references[0]];
    for (const int reference : references) last[reference] = index;
  }
  std::vector<int> held(plan.size() + 1);
  for (const int index : first) ++held[index];
  for (const int index : last) --held[index + 1];
  std::partial_sum(held.begin(), held.end(), held.begin());
  return std::ranges::max(held);
}

}  // namespace

Demand demand_of(const UnitHead& head, const UnitHeader& header, std::optional<int> only) {
  const ImageFormat& format = header.description.format;
  const double pixels = 1.0 * format.width * format.height;
  const int views = only ? header.views_for(*only) : static_cast<int>(header.plan.size());
  const ViewDemand view = view_demand(header);
  int panes = 0;
  uint64_t largest_segment = 0;
  for (const int index : only ? needed_views(header.plan, *only) : all_views(header.plan)) {
    panes += header.plan[index].references.empty() ? 1 : 0;
    largest_segment = std::max(largest_segment, head.segments[index].size);
  }
  auto head_bytes = static_cast<int64_t>(head.head_size);
  for (const Chunk& chunk : head.chunks) head_bytes += std::ssize(chunk.payload);
  const int64_t pane_work = header.graph_work / kGraphWorkPerUnit;
  return {.pixels = saturated(pixels),
          .positions = header.description.grid.positions(),
          .total_pixels = saturated(pixels * views),
          .head_bytes = head_bytes,
          .memory = saturated(2 * view.samples * std::min(most_held_views(header), views) +
                              static_cast<double>(largest_segment)),
          .work = saturated(view.work * views + static_cast<double>(pane_work) * panes)};
}

gfc_profile profile_of(const UnitHeader& header) {
  const bool is_core = header.mode == Mode::kPredictive && header.description.depth.kind != GFC_DEPTH_ATTACHED;
  return is_core ? GFC_PROFILE_CORE : GFC_PROFILE_FULL;
}

std::optional<int> level_of(const Demand& demand) {
  constexpr int64_t Demand::*kMeasures[] = {&Demand::pixels,     &Demand::positions, &Demand::total_pixels,
                                            &Demand::head_bytes, &Demand::memory,    &Demand::work};
  for (int level = 1; level <= kLevels; ++level) {
    const Demand bounds = bounds_of_level(level);
    if (std::ranges::all_of(kMeasures, [&](auto measure) { return demand.*measure <= bounds.*measure; })) return level;
  }
  return std::nullopt;
}

void check_limit(int64_t value, int64_t limit, const char* what) {
  if (value <= limit) return;
  throw Error(GFC_ERROR_LIMIT,
              "the unit has " + std::to_string(value) + " " + what + ", above the limit of " + std::to_string(limit));
}

}  // namespace gfc

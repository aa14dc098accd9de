#include "unit/demand.h"

#include <numeric>

namespace gfc {
namespace {

constexpr int kLevels = std::size(kLevelBits);

constexpr Demand bounds_of_level(int level) {
  const auto bound = [level](int column) { return int64_t{1} << kLevelBits[level - 1][column]; };
  return {bound(0), bound(1), bound(2), bound(3), bound(4), bound(5)};
}

constexpr bool admits(const Demand& bounds, const Demand& demand) {
  constexpr int64_t Demand::*kMeasures[] = {&Demand::pixels,     &Demand::positions, &Demand::total_pixels,
                                            &Demand::head_bytes, &Demand::memory,    &Demand::work};
  return std::ranges::all_of(kMeasures, [&](auto measure) { return demand.*measure <= bounds.*measure; });
}

constexpr Limits kDefaults;
static_assert(admits({kDefaults.pixels, kDefaults.views, kDefaults.total_pixels, kDefaults.metadata, kDefaults.memory,
                      kDefaults.work},
                     bounds_of_level(kLevels)));

int64_t saturated(double value) { return value < 0x1p63 ? static_cast<int64_t>(value) : INT64_MAX; }

// A view is held from the segment that gives its samples to the last one that refers to it.
int most_held_views(const UnitHeader& header) {
  const ViewPlan& plan = header.plan;
  if (header.tools.has(Tool::kTime)) return static_cast<int>(plan.size());
  std::vector<int> last = all_views(plan);
  for (int index = 0; index < std::ssize(plan); ++index) {
    for (const int reference : plan[index].references) last[reference] = index;
  }
  std::vector<int> held(plan.size() + 1);
  for (const int index : all_views(plan)) ++held[header.source_of(index)];
  for (const int index : last) --held[index + 1];
  std::partial_sum(held.begin(), held.end(), held.begin());
  return std::ranges::max(held);
}

}  // namespace

ModeDemand ModeDemand::of_layer(const ImageFormat& format, int mode_code, double table_samples) {
  const double plane = 1.0 * round_up(format.width, kSuperblock) * round_up(format.height, kSuperblock);
  const double samples = plane * format.channels() + table_samples;
  return {samples, samples * kModeWork[mode_code]};
}

Demand demand_of(const UnitHead& head, const UnitHeader& header, const ModeDemand& view, std::optional<int> only) {
  const ImageFormat& format = header.description.format;
  const double pixels = 1.0 * format.width * format.height;
  const int views = only ? header.views_for(*only) : static_cast<int>(head.segments.size());
  int sources = 0;
  uint64_t largest_segment = 0;
  for (const int index : only ? needed_views(header.plan, *only) : header.own_views()) {
    sources += header.plan[index].references.empty() ? 1 : 0;
    largest_segment = std::max(largest_segment, head.segments[index - header.taken_views()].size);
  }
  auto head_bytes = static_cast<int64_t>(head.head_size);
  for (const Chunk& chunk : head.chunks) head_bytes += std::ssize(chunk.payload);
  const ImageFormat depth = header.description.attached_format();
  return {.pixels = saturated(std::max(pixels, 1.0 * depth.width * depth.height)),
          .positions = int64_t{header.description.grid.positions()} * (header.timeline.taken + header.timeline.frames),
          .total_pixels = saturated(pixels * views),
          .head_bytes = head_bytes,
          .memory = saturated(2 * view.samples * std::min(most_held_views(header), views + header.taken_views()) +
                              static_cast<double>(largest_segment)),
          .work = saturated(view.work * views + view.source_work * sources)};
}

Demand part_of(Demand whole, int views, double work) {
  whole.total_pixels = saturated(static_cast<double>(whole.pixels) * views);
  whole.work = saturated(work);
  return whole;
}

std::optional<int> level_of(const Demand& demand) {
  for (int level = 1; level <= kLevels; ++level) {
    if (admits(bounds_of_level(level), demand)) return level;
  }
  return std::nullopt;
}

void check_demand(const Demand& demand, const Limits& limits) {
  check_limit({GFC_DECODER_MAX_TOTAL_PIXELS, demand.total_pixels, limits.total_pixels}, "pixels in all");
  check_limit({GFC_DECODER_MAX_MEMORY, demand.memory, limits.memory}, "bytes to hold in memory");
  check_limit({GFC_DECODER_MAX_WORK, demand.work, limits.work}, "units of decoding work");
}

}  // namespace gfc

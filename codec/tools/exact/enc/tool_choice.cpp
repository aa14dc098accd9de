#include "tools/exact/enc/tool_choice.h"

#include <algorithm>

#include "tools/exact/enc/view_statistics.h"
#include "tools/exact/fixed_point.h"

namespace gfc::exact {
namespace {

// The fewest values that leave none in use further than max_error from one of them.
ValueTable covering_values(const Histogram& counts, int max_error, bool holes) {
  const int max_value = static_cast<int>(counts.size()) - 1;
  ValueTable table;
  if (holes) table.push_back(0);
  for (int first = holes ? 1 : 0; first <= max_value; ++first) {
    if (counts[first] == 0) continue;
    int last = std::min(first + 2 * max_error, max_value);
    while (counts[last] == 0) --last;
    table.push_back(static_cast<uint16_t>((first + last) / 2));
    first = last;
  }
  return table;
}

// Closing the gaps saves each sample about the logarithm of the room around its value.
bool table_pays(const Histogram& counts, const ValueTable& used) {
  int64_t saving = 0;
  int64_t cost = 64 * kOctave;
  for (size_t i = 1; i + 1 < used.size(); ++i) {
    const int gap = std::min(used[i] - used[i - 1], used[i + 1] - used[i]);
    const int room = std::min(used[i + 1] - used[i - 1], 4 * gap);
    saving += (counts[used[i]] - 1) * (log2_fixed(room) - kOctave);
    cost += 2 * log2_fixed(room) - 2 * kOctave;
  }
  return used.size() <= 2 || saving > 4 * cost;
}

// Zeros that stand far from all other values are holes, whether or not the user has said so.
bool looks_like_holes(const ImageFormat& format, const ValueTable& used) {
  return format.colour_model == GFC_GREY && format.max_value > 255 && used.size() > 2 && used[1] >= 64;
}

// What is settled for the view as a whole.
struct Plan {
  int level = 0;
  Contours contours = Contours::kNone;
  bool palette = false;
  bool repeats = false;
  // Meets a bound by rounding the samples to a table, not their errors to a step. That keeps flat areas flat and
  // repeats exact, and it is what keeps samples from becoming holes.
  bool quantises_values = false;
};

Plan plan_for(const Image& source, const ExactSettings& settings, bool has_references) {
  const ViewStatistics statistics = statistics_of(source);
  const int effort = settings.effort;
  const bool is_depth =
      settings.keeps_holes || (source.format.colour_model == GFC_GREY && source.format.max_value > 255);
  Plan plan;
  plan.repeats = statistics.repeated >= 25;
  plan.palette = effort >= 7 || (effort >= 4 && (statistics.known_colours >= 15 || (is_depth && effort >= 5)));
  plan.quantises_values = settings.keeps_holes || plan.repeats || statistics.flat >= 30;

  // Contours gain much on flat or terraced content, and about a percent on the rest.
  const bool is_terraced = is_depth || plan.repeats || statistics.flat >= 10;
  if (effort >= 8 || (effort >= 3 && is_terraced && (!has_references || effort >= 6))) {
    plan.contours = Contours::kFull;
  } else if (is_terraced || effort >= 6 || (effort == 5 && !has_references && !plan.palette)) {
    plan.contours = Contours::kNear;
  }

  // Among many views, the time that those tools take comes out of the predictor's.
  const bool has_slow_tools = plan.palette || plan.contours != Contours::kNone;
  plan.level = std::max(effort - (has_references && has_slow_tools && effort <= 5 ? 2 : 1), 0);
  return plan;
}

ChannelHeader channel_header(const Image& source, int index, const ExactSettings& settings, const Plan& plan) {
  const ImageFormat& format = source.format;
  const int max_error = std::min(settings.max_error, format.max_value);
  const Histogram counts = histogram_of(source.channels[index], format.max_value);
  const ValueTable used = covering_values(counts, 0, false);

  ChannelHeader channel;
  PlaneTools& tools = channel.tools;
  tools.contours = plan.contours;
  tools.holes = used[0] == 0 && used.size() > 1 && (settings.keeps_holes || looks_like_holes(format, used));
  tools.repeats = plan.repeats;
  tools.quick = settings.effort == 1 && plan.contours == Contours::kNone;
  // The first of several channels has no colours to go by.
  tools.palette =
      plan.palette && (format.channels() == 1 || index != channel_in_turn(format, 0) || settings.effort >= 7);

  channel.values = covering_values(counts, max_error, tools.holes);
  const bool is_sparse = 2 * channel.values.size() > used.size() && table_pays(counts, used);
  if (!is_sparse && !(max_error > 0 && plan.quantises_values)) {
    channel.values = all_values(format.max_value);
    tools.tolerance = max_error;
    tools.palette &= max_error == 0;
  }
  return channel;
}

ViewHeader view_header(const Image& source, const ExactSettings& settings, const Plan& plan) {
  ViewHeader header;
  header.level = plan.level;
  // Small parts give work to more threads; large ones hold more to repeat.
  header.part_shift = plan.repeats ? kMaxPartShift : kMaxPartShift - 1;
  for (int c = 0; c < source.format.channels(); ++c)
    header.channels.push_back(channel_header(source, c, settings, plan));
  return header;
}

}  // namespace

std::vector<ViewHeader> headers_to_try(const Image& source, const ExactSettings& settings, bool has_references) {
  const Plan plan = plan_for(source, settings, has_references);
  std::vector<ViewHeader> headers{view_header(source, settings, plan)};
  const auto try_opposite = [&](bool Plan::*choice) {
    Plan rival = plan;
    rival.*choice = !(plan.*choice);
    headers.push_back(view_header(source, settings, rival));
  };
  if (settings.effort >= 7 && settings.max_error > 0 && !settings.keeps_holes) try_opposite(&Plan::quantises_values);
  if (settings.effort >= 9) try_opposite(&Plan::repeats);
  return headers;
}

}  // namespace gfc::exact

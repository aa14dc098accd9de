#include "modes/predictive/enc/time_analysis.h"

#include <cmath>

#include "unit/enc/frame_order.h"

namespace gfc::predictive {
namespace {

// The QP is that of a frame with this importance, however long the unit is.
constexpr double kTypicalImportance = 3;
// The share of its references' error that a frame does not correct.
constexpr double kErrorKeptInTime = 0.75;
// A view that leans on other frames needs fewer references in its own.
constexpr int kMostAcross = 4;
// So few views each take many bits, and deserve a closer search than those of a light field.
constexpr size_t kFewViews = 4;

// With no delay nothing is known of the frames that will lean on this one.
double expected_importance(const FrameRun& run) {
  if (run.later_frames_expected == 0) return 1;
  if (run.earlier_frames == 0) return 8;
  return run.earlier_frames % kLowDelayPeriod == 0 ? 4 : run.earlier_frames % 2 == 0 ? 1.7 : 1.2;
}

// By the frames' ranks.
std::vector<double> frame_importance(const FrameRun& run) {
  const ViewPlan& order = run.timeline.order;
  std::vector<double> importance(order.size(), 1);
  if (run.timeline.frames == 1) importance.back() = expected_importance(run);
  for (int rank = static_cast<int>(order.size()) - 1; rank >= run.timeline.taken; --rank) {
    const bool is_last = run.timeline.frames > 1 && order[rank].position + 1 == std::ssize(order);
    if (is_last && run.timeline.kept > 0) importance[rank] *= 3;
    const auto closeness = [&](int other) { return std::pow(order[rank].position - order[other].position, -2); };
    double total = 0;
    for (const int reference : order[rank].references) total += closeness(reference);
    for (const int reference : order[rank].references)
      importance[reference] += kErrorKeptInTime * importance[rank] * closeness(reference) / total;
  }
  return importance;
}

}  // namespace

void spread_over_time(const EncodeJob& job, UnitAnalysis& analysis) {
  const FrameRun& run = job.run;
  UnitHeader& header = analysis.header;
  header.description = job.description;
  header.later_frames = run.later_frames;
  header.tools = header.tools.with(Tool::kTime);
  header.timeline = run.timeline;
  header.timeline.most_across = kMostAcross;
  header.set_plan(header.plan);

  const std::vector<double> in_frame = std::exchange(analysis.importance, {});
  const std::vector<double> in_time = frame_importance(run);
  for (const double of_frame : in_time) {
    for (const double of_view : in_frame) analysis.importance.push_back(of_frame * of_view);
  }
  analysis.typical_importance *= kTypicalImportance;
  analysis.last_frame_weight = run.timeline.frames == 1 ? static_cast<float>(in_time.back()) : 1;
  analysis.frames_to_come = run.timeline.frames > 1 ? run.later_frames_expected : 0;
  analysis.lifting_rounds = analysis.search[0].lifting_rounds;
  if (!job.settings.graphs || job.settings.even_quality) analysis.lifting_rounds = 0;
  if (in_frame.size() > kFewViews) {
    // Maps and filters are most of what such views send.
    for (SearchSettings& settings : analysis.search) {
      settings.fit_rounds = analysis.search[0].fit_rounds;
      if (settings.fit_rounds > 1) settings.matched_views = 4;
    }
    return;
  }
  const int effort = analysis.effort > 2 ? std::min(analysis.effort + 1, 9) : analysis.effort;
  for (const Role role : {Role::kFirstView, Role::kKeyView, Role::kMinorView})
    analysis.search[static_cast<int>(role)] =
        SearchSettings::for_effort(effort, job.settings.toolset, job.settings.graphs, role);
}

}  // namespace gfc::predictive

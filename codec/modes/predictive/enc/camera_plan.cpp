#include "modes/predictive/enc/camera_plan.h"

#include <cmath>

#include "unit/enc/hierarchy.h"

namespace gfc::predictive {
namespace {

constexpr float kUnrelated = 1e6F;
// Of a reference's distance, over the nearest one's.
constexpr double kFarthest = 4;
constexpr size_t kDependants = 4;

double parallax_between(const Transfer& transfer, const ImageFormat& format, DisparityRange range) {
  // What moves out of sight is lost too, but only along one edge.
  constexpr double kShiftWeight = 0.1;
  double sum = 0;
  for (int quarter = 0; quarter < 4; ++quarter) {
    const int width = format.width / 2;
    const int height = format.height / 2;
    const Rect rect{quarter % 2 * width, quarter / 2 * height, width, height};
    const Vector far = transfer.move(rect, range.low).displacement;
    const Vector near = transfer.move(rect, range.high).displacement;
    sum += std::hypot(near[0] - far[0], near[1] - far[1]) +
           kShiftWeight * std::hypot(near[0] + far[0], near[1] + far[1]) / 2;
  }
  return sum / (4 * 32);
}

// As indices into the survey. Next comes the view that brings all those that wait nearest to a reference.
std::vector<int> spreading_order(const Plane<float>& distances) {
  const int views = distances.width();
  std::vector<int> order{0};
  std::vector<float> gaps(views, kUnrelated);  // To the nearest view that has its place.
  std::vector<bool> placed(views);
  while (std::ssize(order) < views) {
    placed[order.back()] = true;
    for (int view = 0; view < views; ++view) gaps[view] = std::min(gaps[view], distances[order.back()][view]);
    std::pair<double, int> best{1, 0};
    for (int view = 0; view < views; ++view) {
      if (placed[view]) continue;
      double gain = 1e-3 * gaps[view];  // Among equals, the farthest.
      for (int other = 0; other < views; ++other)
        gain += other != view ? std::max(gaps[other] - distances[view][other], 0.0F) : 0;
      best = std::min(best, {-gain, view});
    }
    order.push_back(best.second);
  }
  return order;
}

// Where there is a grid, its own order does as well, and holds fewer views at once.
std::vector<int> grid_order(const Grid& grid, const CameraSurvey& survey) {
  std::vector<int> order;
  for (const PlannedView& view : plan_hierarchy(grid, 1, 0)) {
    const auto surveyed = std::ranges::find(survey.views, view.position, &SurveyedView::position);
    order.push_back(static_cast<int>(surveyed - survey.views.begin()));
  }
  return order;
}

}  // namespace

Plane<float> view_distances(const CameraSurvey& survey, const ImageFormat& format, bool has_motion) {
  const auto views = static_cast<int>(survey.views.size());
  Plane<float> distances(views, views);
  for (int a = 0; a < views; ++a) {
    for (int b = 0; b < a; ++b) {
      const SurveyedView& from = survey.views[a];
      const SurveyedView& to = survey.views[b];
      const double distance = has_motion ? std::abs(from.position - to.position)
                                         : parallax_between({from.camera, to.camera, format}, format, survey.range);
      distances[a][b] = distances[b][a] = from.scene == to.scene ? static_cast<float>(distance) : kUnrelated;
    }
  }
  return distances;
}

CameraPlan plan_for_cameras(const Grid& grid, const CameraSurvey& survey, const Plane<float>& distances,
                            PlanLimits limits, double error_kept) {
  const std::vector<int> order =
      grid.rows > 1 && grid.columns > 1 ? grid_order(grid, survey) : spreading_order(distances);
  const auto distance = [&](int a, int b) { return 1.0 + distances[order[a]][order[b]]; };
  CameraPlan result;
  result.range = survey.range;
  ViewPlan& plan = result.plan;
  for (const int view : order) {
    plan.push_back({survey.views[view].position, {}});
    result.cameras.push_back(survey.views[view].camera);
  }
  ReferenceWishes wishes;
  for (const int view : all_views(plan)) {
    std::vector<int> candidates = reference_candidates(grid, plan, view);
    std::ranges::stable_sort(candidates, {}, [&](int other) { return distance(view, other); });
    for (int rank = 0; rank < std::ssize(candidates); ++rank) {
      if (distance(view, candidates[rank]) >= std::min<double>(kFarthest * distance(view, candidates[0]), kUnrelated))
        break;
      wishes.emplace(rank, std::pair(view, candidates[rank]));
    }
  }
  grant_references(grid, wishes, limits, plan);

  result.importance.assign(plan.size(), 1);
  result.dependants.resize(plan.size());
  for (int view = static_cast<int>(plan.size()) - 1; view >= 0; --view) {
    const auto closeness = [&](int other) { return std::pow(distance(view, other), -2); };
    double total = 0;
    for (const int reference : plan[view].references) total += closeness(reference);
    for (const int reference : plan[view].references) {
      result.importance[reference] += error_kept * result.importance[view] * closeness(reference) / total;
      result.dependants[reference].push_back(view);
    }
    std::vector<int>& dependants = result.dependants[view];
    std::ranges::stable_sort(dependants, {}, [&](int other) { return distance(view, other); });
    dependants.resize(std::min(dependants.size(), kDependants));
  }
  return result;
}

}  // namespace gfc::predictive

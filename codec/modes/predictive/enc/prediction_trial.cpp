#include "modes/predictive/enc/prediction_trial.h"

#include "entropy/initial_model.h"
#include "kernels/enc/search_kernels.h"
#include "unit/enc/progress.h"

namespace gfc::predictive {
namespace {

// One analysis serves all the passes of rate control, so it cannot depend on their QP.
constexpr double kTrialQp = 28;
constexpr int kTrialEffort = 3;
constexpr double kBitsPerCamera = 200;

// Takes distances and names. The nearest is the middle view itself.
std::vector<int> partners(std::vector<std::pair<double, int>> ranked, PredictionTrial::Reach reach) {
  std::ranges::sort(ranked);
  const size_t first = reach == PredictionTrial::Reach::kUsual && ranked.size() >= 8 ? 3 : 1;
  std::vector<int> chosen;
  for (size_t i = first; i < std::min(first + 2, ranked.size()); ++i) chosen.push_back(ranked[i].second);
  return chosen;
}

// What a view takes from its parent, with nothing learnt.
CodedView blank_parent(const ImageFormat& format, int part_side) {
  CodedView parent;
  parent.picture.part_side = part_side;
  parent.picture.models.assign(part_count(format, part_side), *make_initial_model());
  parent.picture.headers.resize(1);
  const Rect cells = cells_of(plane_bounds(format, 0));
  parent.picture.luma_cells = {cells.width, cells.height};
  return parent;
}

}  // namespace

PredictionTrial::PredictionTrial(const EncodeJob& job, const UnitAnalysis& analysis, const LumaAt& luma_at)
    : job_(job), analysis_(analysis), luma_at_(luma_at), centre_(analysis.header.plan[0].position) {
  format_.width = job.description.format.width;
  format_.height = job.description.format.height;
  format_.colour_model = GFC_GREY;
  alone_ = cost({}, {}, false);
}

double PredictionTrial::on_grid(Reach reach) {
  const Grid& grid = job_.description.grid;
  std::vector<std::pair<double, int>> ranked;
  for (const PlannedView& view : analysis_.header.plan) {
    if (grid.slab_of(view.position) == grid.slab_of(centre_))
      ranked.emplace_back(grid.offset(centre_, view.position).distance_squared(), view.position);
  }
  std::vector<Reference> references;
  for (const int position : partners(std::move(ranked), reach)) {
    CodedView& view = view_at(position);
    view.pose = analysis_.scene->locate(view.picture.planes[0], position);
    references.push_back(reference_at(position));
  }
  return saving_of(cost(references, analysis_.scene->range(), false), 0);
}

double PredictionTrial::with_cameras(const CameraSurvey& survey, const Plane<float>& distances, bool has_motion,
                                     Reach reach) {
  std::vector<std::pair<double, int>> ranked(survey.views.size());
  for (int view = 0; view < std::ssize(ranked); ++view) ranked[view] = {distances[0][view], view};
  std::vector<Reference> references;
  for (const int view : partners(std::move(ranked), reach)) {
    references.push_back(reference_at(survey.views[view].position));
    link_cameras(survey.views[0].camera, survey.views[view].camera, format_, references.back());
  }
  return saving_of(cost(references, survey.range, has_motion), kBitsPerCamera);
}

double PredictionTrial::saving_of(const Cost& cost, double side_bits) const {
  // The view's own error is no measure: in a plain and noisy one it is far larger, and no prediction lowers it.
  constexpr double kUsualCostPerBit = 1.6;
  return (alone_.bits + alone_.error - cost.bits - cost.error - side_bits) / (kUsualCostPerBit * alone_.bits + 1);
}

CodedView& PredictionTrial::view_at(int position) {
  CodedView& view = views_[position];
  if (!view.picture.planes.empty()) return view;
  // Beside subsampled chroma, a luma plane has more padding.
  SamplePlane& plane = view.picture.planes.emplace_back(blank_plane(format_, 0));
  copy_block(luma_at_(position).at(0, 0), plane.at(0, 0), plane.width(), plane.height());
  plane.extend_edges();
  return view;
}

Reference PredictionTrial::reference_at(int position) {
  const GridOffset offset = job_.description.grid.offset(centre_, position);
  return {&view_at(position), offset, analysis_.header.baselines->of(offset)};
}

PredictionTrial::Cost PredictionTrial::cost(const std::vector<Reference>& references, DisparityRange range,
                                            bool has_motion) {
  const SearchSettings settings = SearchSettings::for_effort(kTrialEffort, GFC_TOOLSET_ALL, false, Role::kMinorView);
  const CodedView parent = blank_parent(format_, settings.part_side);
  Progress progress(1, job_.request.progress);  // It stays at 0, and lets the caller cancel.
  const std::function<void()> on_superblock = [&] { progress.advance(0); };
  ViewTask task{format_, {}, settings, on_superblock, {}, {references, references.empty() ? nullptr : &parent}};
  const SamplePlane& source = task.source.emplace_back(view_at(centre_).picture.planes[0].clone());
  task.range = range;
  task.has_motion = has_motion;
  task.wants_fields = analysis_.has_disparity_fields;
  if (task.wants_fields) task.tools = task.tools.with(Tool::kTime);
  task.goals.push_back({lambda_of(kTrialQp), {}});
  CodedView coded;
  const double bits = 8 * static_cast<double>(encode_view(task, job_.pool, coded).size());
  double error = 0;
  for (int y = 0; y < source.height(); y += kCell)
    error += search_kernels().squared_error(source.at(0, y), coded.picture.planes[0].at(0, y), {source.width(), kCell});
  return {bits, error / task.goals[0].lambda};
}

}  // namespace gfc::predictive

#include "modes/predictive/enc/geometry_choice.h"

#include "unit/enc/hierarchy.h"

namespace gfc::predictive {
namespace {

using Reach = PredictionTrial::Reach;

// Smaller views have too few corners to place them, and too few bits to pay for a camera.
constexpr int kLeastSide = 64;
// Between neighbours, in pixels. Below it the grid serves, if it explains this share of the blocks, or saves this much.
constexpr int kWideParallax = 6;
constexpr double kLeastSureShare = 0.5;
constexpr double kLeastSureSaving = 0.8;
// For each pixel. A middle view that is nearly blank says nothing of the others.
constexpr double kLeastTellingBits = 0.01;

// Savings at which prediction begins to pay. A poor grid fails on the distant views that no trial sees.
constexpr double kLeastSaving = 0.05;
constexpr double kLeastGridSaving = 0.2;
// What the grid's importance and denoising expect.
constexpr double kUsualSaving = 0.4;
constexpr double kMostPullScale = 1.6;
// A trial shows too little of what disparities gain with cameras: later views inherit them, and they serve many
// references. So other ways must save this much more.
constexpr double kGridHandicap = 0.005;
constexpr double kMotionHandicap = 0.08;  // Of what they leave.
// Fields gain more over many frames than on one.
constexpr double kFieldsHandicap = -0.03;

struct Candidate {
  double saving_in(PredictionTrial& trial, Reach reach) const {
    return trial.with_cameras(survey, distances, has_motion, reach);
  }

  CameraSurvey survey;
  bool has_motion;
  Plane<float> distances;
  double saving = 0;
};

// Where things move, disparities explain little, and only the homographies remain.
CameraSurvey without_parallax(CameraSurvey survey) {
  for (SurveyedView& view : survey.views) {
    for (auto& row : view.camera.entries) row[3] = 0;
  }
  survey.range = {};
  return survey;
}

std::optional<Candidate> best_cameras(const EncodeJob& job, int centre, const LumaAt& luma_at, PredictionTrial& trial) {
  if (job.settings.profile != GFC_PROFILE_EXTENDED) return std::nullopt;
  const ImageFormat& format = job.description.format;
  const auto survey = survey_cameras(job.description.grid, format, centre, luma_at, job.pool);
  if (!survey) return std::nullopt;
  const auto tried = [&](const CameraSurvey& cameras, bool has_motion) {
    Candidate candidate{cameras, has_motion, view_distances(cameras, format, has_motion)};
    candidate.saving = candidate.saving_in(trial, Reach::kUsual);
    return candidate;
  };
  Candidate still = tried(*survey, false);
  if (job.description.grid.rows > 1 || !job.run.timeline.is_lone_frame()) return still;
  Candidate moving = tried(without_parallax(*survey), true);
  const double handicap = kMotionHandicap * std::max(1 - still.saving, 0.15);
  return std::move(moving.saving > still.saving + handicap ? moving : still);
}

void use_cameras(const EncodeJob& job, const Candidate& best, double saving, UnitAnalysis& analysis) {
  const double error_kept = std::min(0.45 + 0.65 * saving, 0.85);  // Measured.
  const PlanLimits limits{job.settings.access_bound, analysis.search[0].references};
  CameraPlan& plan =
      analysis.cameras.emplace(plan_for_cameras(job.description.grid, best.survey, best.distances, limits, error_kept));
  plan.has_motion = best.has_motion;
  UnitHeader& header = analysis.header;
  header.tools = header.tools.with(Tool::kGeometry);
  header.mode_fields = HeaderFields{.chroma_axis = analysis.chroma_axis, .depth_range = {}, .cameras = plan.cameras};
  header.set_plan(plan.plan);
  analysis.importance = plan.importance;
}

// Views that lie far apart each take many bits, and so deserve the search of a picture.
void search_as_pictures(UnitAnalysis& analysis) {
  const SearchSettings picture = analysis.search[static_cast<int>(Role::kPicture)];
  for (const Role role : {Role::kFirstView, Role::kKeyView, Role::kMinorView}) {
    SearchSettings& settings = analysis.search[static_cast<int>(role)];
    const int part_side = settings.part_side;
    settings = picture;
    settings.part_side = part_side;
    // A picture's loop filters take a tenth of the decoder's time, and gain little here.
    if (role == Role::kMinorView && analysis.effort <= 5) {
      settings.luma_filter = std::min(settings.luma_filter, LoopSearch::kOneClass);
      settings.chroma_filter = LoopSearch::kNone;
    }
    if (settings.fit_rounds > 1) settings.matched_views = 4;
    // A lifted view's filters are fitted twice anyway.
    if (analysis.lifting_rounds == 0) settings.fit_rounds *= 2;
  }
}

}  // namespace

void choose_geometry(const EncodeJob& job, const LumaAt& luma_at, UnitAnalysis& analysis) {
  const ImageFormat& format = job.description.format;
  const DisparityRange range = analysis.scene->range();
  const bool is_wide = range.high - range.low >= kWideParallax << kDisparityBits;
  const bool is_dense_grid = job.description.grid.rows > 1 && !is_wide;
  analysis.has_disparity_fields = !is_dense_grid && !job.run.timeline.is_lone_frame();
  if (is_dense_grid && analysis.scene->sure_share() >= kLeastSureShare) return;
  const bool has_dependants = analysis.importance[0] > 1;
  if (!has_dependants || job.description.depth.kind == GFC_DEPTH_ONLY ||
      std::min(format.width, format.height) < kLeastSide)
    return;

  PredictionTrial trial(job, analysis, luma_at);
  if (trial.bits_alone() < kLeastTellingBits * format.width * format.height) return;
  double saving = trial.on_grid(Reach::kUsual);
  if (is_dense_grid && saving >= kLeastSureSaving) return;
  std::optional<Candidate> cameras = best_cameras(job, analysis.header.plan[0].position, luma_at, trial);
  const double handicap = analysis.has_disparity_fields ? kFieldsHandicap : is_wide ? kGridHandicap : 0;
  if (cameras && saving > cameras->saving + handicap) cameras.reset();
  // A view that gains little from afar may yet gain from its neighbours.
  if (cameras) saving = cameras->saving < kUsualSaving ? cameras->saving_in(trial, Reach::kNearest) : cameras->saving;

  if (saving < (cameras ? kLeastSaving : kLeastGridSaving)) {
    analysis.header.set_plan(plan_hierarchy(job.description.grid, 1, 0));
    std::ranges::fill(analysis.importance, 1);
    return;
  }
  if (cameras) {
    use_cameras(job, *cameras, saving, analysis);
  } else {
    for (double& importance : analysis.importance)
      importance = 1 + (importance - 1) * std::min(saving / kUsualSaving, 1.0);
  }
  if (!cameras && !is_wide && saving >= kUsualSaving) return;
  analysis.pull_scale = std::min(saving / kUsualSaving, kMostPullScale);
  // Where prediction saves little, lifting measured worse than blending.
  if (saving < kUsualSaving) analysis.lifting_rounds = 0;
  search_as_pictures(analysis);
}

}  // namespace gfc::predictive

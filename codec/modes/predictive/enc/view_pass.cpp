#include "modes/predictive/enc/view_pass.h"

#include <cmath>
#include <numeric>

#include "modes/predictive/enc/view_importance.h"
#include "tools/block/enc/cell_map.h"
#include "tools/block/enc/chroma_balance.h"
#include "tools/block/enc/perception.h"
#include "tools/views/enc/motion_search.h"

namespace gfc::predictive {
namespace {

// The dependants of a view weigh kDependantPull * (importance - 1)^kPullExponent in its denoising.
constexpr double kDependantPull = 0.27;
constexpr double kPullExponent = 0.7;
// A superblock with which its dependants agree this much has the importance of its view.
constexpr double kUsualAgreement = 0.7;
constexpr double kLeastKeyImportance = 2.5;
// Lifting adds up the spread of an error as if all references erred alike, which is a little too much.
constexpr float kImportanceExponent = 0.92F;
constexpr float kCellExponent = 0.8F;
constexpr size_t kMostKeptRuns = 1 << 21;

// Superblocks take their steps from the cells' importance, and the blocks within them their lambdas.
void spread_importance(const Plane<float>& cells, float mean, const Rect& bounds, PlaneGoal& goal) {
  goal.importance = {ceil_div(bounds.width, kSuperblock), ceil_div(bounds.height, kSuperblock)};
  if (goal.sensitivity.empty()) {
    goal.sensitivity = Plane<float>::unset(cells.width(), cells.height());
    goal.sensitivity.fill(cells.bounds(), 1);
  }
  for_each_superblock(bounds, [&](const Rect& superblock) {
    const float usual = mean_over(cells, superblock.clipped_to(bounds));
    goal.importance[superblock.y / kSuperblock][superblock.x / kSuperblock] =
        std::pow(usual, kImportanceExponent) / mean;
    const Rect rect = cells_of(superblock.clipped_to(bounds));
    for (int y = rect.y; y < rect.bottom(); ++y) {
      for (int x = rect.x; x < rect.right(); ++x)
        goal.sensitivity[y][x] *= std::pow(cells[y][x] / usual, kCellExponent);
    }
  });
}

// For a picture, which has no rehearsal.
void balance_chroma(ViewTask& task, const ChromaAxis& axis) {
  ChromaBalance balance(task.format, chroma_gain(axis));
  balance.add(task.source, nullptr, 1, 1);
  const std::vector<double> lambdas = balance.lambdas(task.goals[0].lambda);
  for (size_t c = 0; c < lambdas.size(); ++c) task.goals[c].lambda = lambdas[c];
}

}  // namespace

Pose UnitAnalysis::pose_of(int index, const std::function<SamplePlane()>& luma) const {
  const size_t view = index % poses->size();
  if (view == 0 || cameras) return {};
  KnownPose& known = (*poses)[view];
  known.found.call([&] { known.pose = scene->locate(luma(), header.plan[index].position); });
  return known.pose;
}

const SearchSettings& UnitAnalysis::search_for(int index) const {
  Role role = importance[index] >= kLeastKeyImportance ? Role::kKeyView : Role::kMinorView;
  if (header.plan[index].references.empty())
    role = importance[index] > 1 && !header.tools.has(Tool::kScreen) ? Role::kFirstView : Role::kPicture;
  return search[static_cast<int>(role)];
}

std::vector<int> UnitAnalysis::dependants_of(int index) const {
  if (header.tools.has(Tool::kTime) || importance[index] < search_for(index).least_importance) return {};
  if (cameras) return cameras->dependants[index];
  return nearest_dependants(header.description.grid, header.plan, index);
}

ViewPass::ViewPass(UnitAnalysis& analysis, double qp, ReferenceStore& store, ThreadPool& pool)
    : views(store.layer<CodedView>(kViewsLayer)),
      analysis_(analysis),
      header_(analysis.header),
      format_(header_.description.format),
      qp_(qp),
      pool_(pool) {
  for (int c = 0; c < format_.channels(); ++c)
    rehearsal_.lambdas.push_back(leaf_lambda() /
                                 (format_.is_chroma(c) ? std::pow(chroma_gain(analysis_.chroma_axis), 2) : 1));
  if (analysis.is_perceptual) {
    rehearsal_.lambdas = perceptual_lambda_ratios(format_, analysis.chroma_axis, header_.tools);
    for (double& lambda : rehearsal_.lambdas) lambda *= leaf_lambda();
  }
  rehearsal_.views.resize(views.size());
  rehearsal_.drafts.resize(views.size());
}

std::vector<int> ViewPass::dependants_of(int index) const {
  if (is_lifted(index) && !analysis_.search_for(index).shares_graphs) return {};
  return analysis_.dependants_of(index);
}

AnalysedView ViewPass::analyse(int index, Originals originals, const std::function<void()>& on_superblock,
                               BinLog* log) {
  ViewTask task = task_for(index, *originals.image, lambda_for(index), on_superblock);
  task.log = log;
  if (header_.own_views().size() == 1 && !analysis_.is_perceptual) balance_chroma(task, analysis_.chroma_axis);
  task.importance = analysis_.importance[index];
  if (!originals.dependants.empty()) align(index, originals, task);
  task.draft = std::move(rehearsal_.drafts[index]);
  if (is_lifted(index)) {
    take_lifted(std::move(rehearsal_.views[index]), task);
  } else if (!task.dependants.empty()) {
    blend(task);
  }
  // Only their luma is of further use.
  for (Dependant& dependant : task.dependants) dependant.picture.resize(1);
  // A picture may be huge, and its planes give back 8-bit samples exactly.
  if (views.size() == 1 && format_.max_value <= UINT8_MAX) originals.image.reset();
  return {std::move(task), std::move(originals.image)};
}

EncodedView ViewPass::encode_to_quality(int index, const Image& image, std::optional<double> goal,
                                        const std::function<void()>& on_superblock) const {
  constexpr int kTries = 6;
  constexpr double kTolerance = 0.08;
  double qp = qp_;
  double fall_per_qp = 0.6;
  std::optional<std::pair<double, double>> previous;
  std::optional<EncodedView> best;
  for (int i = 0; i < kTries; ++i) {
    EncodedView trial = run(task_for(index, image, lambda_of(qp), on_superblock), &image);
    const double psnr = trial.errors.psnr(format_);
    const double miss = psnr - goal.value_or(psnr);
    if (!best || std::abs(miss) < std::abs(best->errors.psnr(format_) - *goal)) best = std::move(trial);
    if (std::abs(miss) < kTolerance) break;
    if (previous) fall_per_qp = std::clamp((previous->second - miss) / (qp - previous->first), 0.1, 1.2);
    previous = {qp, miss};
    qp += std::clamp(miss / fall_per_qp, -10.0, 10.0);
  }
  return std::move(*best);
}

ViewTask ViewPass::task_for(int index, const Image& image, double lambda,
                            const std::function<void()>& on_superblock) const {
  return task_for(index, image, lambda, analysis_.search_for(index), references_of(header_, index, views),
                  on_superblock);
}

ViewTask ViewPass::task_for(int index, const Image& image, double lambda, const SearchSettings& settings,
                            ViewReferences references, const std::function<void()>& on_superblock) const {
  ViewTask task{format_, header_.tools, settings, on_superblock, Picture(format_.channels()), std::move(references)};
  pool_.parallel_for(format_.channels(),
                     [&](int c) { task.source[c] = to_plane(image, c, analysis_.chroma_axis, pool_.buffers()); });
  task.pose = pose_of(index, task.source);
  if (analysis_.scene) task.range = analysis_.cameras ? analysis_.cameras->range : analysis_.scene->range();
  task.wants_fields = analysis_.has_disparity_fields;
  task.has_motion = analysis_.cameras && analysis_.cameras->has_motion;
  for (const double leaf : rehearsal_.lambdas) task.goals.push_back({lambda * (leaf / leaf_lambda()), {}});
  if (analysis_.is_perceptual) tune_to_the_eye(task.source, format_, task.goals);
  return task;
}

void ViewPass::align(int index, Originals& originals, ViewTask& task) const {
  for (auto& [other, image] : originals.dependants) {
    Picture picture = to_picture(*std::exchange(image, {}), analysis_.chroma_axis, pool_.buffers());
    const GridOffset offset =
        header_.description.grid.offset(header_.plan[index].position, header_.plan[other].position);
    const std::optional<CameraPlan>& plan = analysis_.cameras;
    const Parallax parallax = plan ? Parallax(Transfer(plan->cameras[index], plan->cameras[other], format_))
                                   : Parallax(header_.baselines->of(offset), task.pose, pose_of(other, picture));
    task.dependants.push_back({std::move(picture), parallax});
  }
  const double their_lambda = leaf_lambda();
  std::vector<DisparityRun>& runs = analysis_.alignments[index];
  if (runs.empty()) runs = match_dependants(task.source[0], task.dependants, task.range, their_lambda, task.settings);
  if (analysis_.cameras) {
    align_along_flows(task, runs, their_lambda, pool_);
  } else {
    align_dependants(task.dependants, runs, format_, pool_);
  }
  if (runs.size() * views.size() > kMostKeptRuns) runs = std::vector<DisparityRun>();
}

// Without lifting, a view is drawn towards the mean of its nearest dependants.
void ViewPass::blend(ViewTask& task) const {
  const double importance = task.importance;
  const double pull = analysis_.pull_scale * kDependantPull * std::pow(importance - 1, kPullExponent);
  Plane<float> weights =
      blend_dependants(task.source, task.dependants, task.format, pull, task.goals[0].lambda * importance);
  for (int y = 0; y < weights.height(); ++y) {
    std::transform(weights[y], weights[y] + weights.width(), weights[y], [&](float kept) {
      return static_cast<float>((1 + (importance - 1) * kept / kUsualAgreement) / importance);
    });
  }
  task.goals[0].importance = std::move(weights);
}

void ViewPass::take_lifted(LiftedView view, ViewTask& task) {
  for (size_t c = 0; c < view.importance.size(); ++c) {
    task.source[c] = std::move(view.planes[c]);
    const Rect bounds = task.source[c].bounds();
    const float mean = std::pow(mean_over(view.importance[c], bounds), kImportanceExponent);
    task.goals[c].lambda *= task.importance / mean;
    if (c == 0 && mean > kLeastKeyImportance) spread_importance(view.importance[c], mean, bounds, task.goals[c]);
  }
}

EncodedView ViewPass::run(const ViewTask& task, const Image* original) const {
  EncodedView result;
  result.data = encode_view(task, pool_, result.view);
  std::vector<ErrorSums> bands(band_count(format_));
  pool_.parallel_for(band_count(format_), [&](int i) {
    const Image decoded = to_band(result.view.picture.planes, format_, analysis_.chroma_axis, i);
    if (original != nullptr) {
      bands[i].add(*original, i * kImageBand, decoded);
    } else {
      bands[i].add(to_band(task.source, format_, analysis_.chroma_axis, i), 0, decoded);
    }
  });
  result.errors = std::accumulate(bands.begin(), bands.end(), ErrorSums{});
  return result;
}

}  // namespace gfc::predictive

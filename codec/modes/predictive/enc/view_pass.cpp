#include "modes/predictive/enc/view_pass.h"

#include <cmath>
#include <numeric>

#include "modes/predictive/enc/view_importance.h"
#include "tools/block/enc/colour_analysis.h"

namespace gfc::predictive {
namespace {

// The dependants of a view weigh kDependantPull * (importance - 1)^kPullExponent in its denoising.
constexpr double kDependantPull = 0.27;
constexpr double kPullExponent = 0.7;
// A superblock with which its dependants agree this much has the importance of its view.
constexpr double kUsualAgreement = 0.7;
constexpr double kLeastKeyImportance = 2.5;
constexpr size_t kMostKeptRuns = 1 << 21;

}  // namespace

const SearchSettings& UnitAnalysis::search_for(int index) const {
  Role role = importance[index] >= kLeastKeyImportance ? Role::kKeyView : Role::kMinorView;
  if (header.plan[index].references.empty()) role = importance[index] > 1 ? Role::kFirstView : Role::kPicture;
  return search[static_cast<int>(role)];
}

std::vector<int> UnitAnalysis::dependants_of(int index) const {
  if (importance[index] < search_for(index).least_importance) return {};
  return nearest_dependants(header.description.grid, header.plan, index);
}

ViewPass::ViewPass(UnitAnalysis& analysis, double qp, ReferenceStore& store, ThreadPool& pool)
    : views(store.add_layer<CodedView>()),
      analysis_(analysis),
      header_(analysis.header),
      format_(header_.description.format),
      qp_(qp),
      pool_(pool) {
  // The QP is that of a typical view, where the views that take more bits count for more.
  double sum = 0;
  double total = 0;
  for (const double importance : analysis.importance) {
    sum += std::sqrt(importance) * std::log(importance);
    total += std::sqrt(importance);
  }
  typical_importance_ = std::exp(sum / total);
}

AnalysedView ViewPass::analyse(int index, Originals originals, const std::function<void()>& on_superblock,
                               BinLog* log) const {
  const double lambda = lambda_of(qp_) * typical_importance_ / analysis_.importance[index];
  ViewTask task = task_for(index, *originals.image, lambda, on_superblock);
  task.log = log;
  if (!originals.dependants.empty()) consult_dependants(index, originals, task);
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
    const double miss = trial.psnr - goal.value_or(trial.psnr);
    if (!best || std::abs(miss) < std::abs(best->psnr - *goal)) best = std::move(trial);
    if (std::abs(miss) < kTolerance) break;
    if (previous) fall_per_qp = std::clamp((previous->second - miss) / (qp - previous->first), 0.1, 1.2);
    previous = {qp, miss};
    qp += std::clamp(miss / fall_per_qp, -10.0, 10.0);
  }
  return std::move(*best);
}

Pose ViewPass::pose_of(int index, const Picture& picture) const {
  if (index == 0) return {};
  UnitAnalysis::KnownPose& known = analysis_.poses[index];
  known.found.call([&] { known.pose = analysis_.scene->locate(picture[0], header_.plan[index].position); });
  return known.pose;
}

ViewTask ViewPass::task_for(int index, const Image& image, double lambda,
                            const std::function<void()>& on_superblock) const {
  ViewTask task{format_,
                header_.tools,
                analysis_.search_for(index),
                on_superblock,
                Picture(format_.channels()),
                references_of(header_, index, views)};
  pool_.parallel_for(format_.channels(),
                     [&](int c) { task.source[c] = to_plane(image, c, analysis_.chroma_axis, pool_.buffers()); });
  task.pose = pose_of(index, task.source);
  if (analysis_.scene) task.range = analysis_.scene->range();
  for (int c = 0; c < format_.channels(); ++c) {
    const double scale = format_.is_chroma(c) ? 1 / std::pow(chroma_gain(analysis_.chroma_axis), 2) : 1;
    task.goals.push_back({lambda * scale, {}});
  }
  return task;
}

void ViewPass::consult_dependants(int index, Originals& originals, ViewTask& task) const {
  for (auto& [other, image] : originals.dependants) {
    Picture picture = to_picture(*std::exchange(image, {}), analysis_.chroma_axis, pool_.buffers());
    const GridOffset offset =
        header_.description.grid.offset(header_.plan[index].position, header_.plan[other].position);
    const Parallax parallax(header_.baselines->of(offset), task.pose, pose_of(other, picture));
    task.dependants.push_back({std::move(picture), parallax});
  }
  const double importance = task.importance = analysis_.importance[index];
  const double their_lambda = task.goals[0].lambda * importance;
  std::vector<DisparityRun>& runs = analysis_.alignments[index];
  if (runs.empty()) runs = match_dependants(task.source[0], task.dependants, task.range, their_lambda, task.settings);
  align_dependants(task.dependants, runs, format_, pool_);
  if (runs.size() * views.size() > kMostKeptRuns) runs = std::vector<DisparityRun>();

  const double pull = kDependantPull * std::pow(importance - 1, kPullExponent);
  Plane<float> weights = blend_dependants(task.source, task.dependants, format_, pull, their_lambda);
  for (int y = 0; y < weights.height(); ++y) {
    std::transform(weights[y], weights[y] + weights.width(), weights[y], [&](float kept) {
      return static_cast<float>((1 + (importance - 1) * kept / kUsualAgreement) / importance);
    });
  }
  task.goals[0].importance = std::move(weights);
  // Only their luma is of further use.
  for (Dependant& dependant : task.dependants) dependant.picture.resize(1);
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
  result.psnr = std::accumulate(bands.begin(), bands.end(), ErrorSums{}).psnr(format_);
  return result;
}

}  // namespace gfc::predictive

#include "unit/unit_encoder.h"

#include <cmath>
#include <numeric>

#include "lightfield/followers.h"
#include "lightfield/hierarchy.h"
#include "lightfield/view_encoder.h"
#include "lightfield/view_runner.h"
#include "lightfield/view_weights.h"
#include "picture/colour_analysis.h"
#include "unit/progress.h"

namespace gfc {
namespace {

// The followers of a view weigh kFollowerPull * (importance - 1)^kPullExponent in its denoising.
constexpr double kFollowerPull = 0.27;
constexpr double kPullExponent = 0.7;
// A superblock with which its followers agree this much has the importance of its view.
constexpr double kUsualAgreement = 0.7;

// A view's original, and those of its followers by their indices in the plan.
struct Originals {
  Image image;
  std::vector<std::pair<int, Image>> followers;
};

struct EncodedView {
  Bytes data;
  CodedView view;
  double psnr = 0;
};

int superblocks_in(const ImageFormat& format) {
  int count = 0;
  for (int c = 0; c < format.channels(); ++c)
    for_each_superblock(plane_bounds(format, c), [&](const Rect&) { ++count; });
  return count;
}

// Encodes the views of one unit at one --qp, each on its own thread.
class Pass {
 public:
  Pass(const UnitHeader& header, const std::optional<Scene>& scene, const SearchSettings& search, double qp,
       ThreadPool& pool)
      : views(header.plan.size()),
        header_(header),
        format_(header.description.format),
        scene_(scene),
        search_(search),
        qp_(qp),
        pool_(pool),
        importance_(view_importance(header.description.grid, header.plan)) {
    // The QP is that of a typical view, where the views that take more bits count for more.
    double sum = 0;
    double total = 0;
    for (const double importance : importance_) {
      sum += std::sqrt(importance) * std::log(importance);
      total += std::sqrt(importance);
    }
    typical_importance_ = std::exp(sum / total);
  }

  std::vector<CodedView> views;

  std::vector<int> followers_of(int index) const {
    return importance_[index] >= search_.least_importance
               ? nearest_followers(header_.description.grid, header_.plan, index)
               : std::vector<int>{};
  }

  // Frees the followers' originals.
  EncodedView encode_weighted(int index, Originals& originals, const std::function<void()>& on_superblock,
                              BinLog* log) const {
    const double importance = importance_[index];
    const double lambda = lambda_of(qp_) * typical_importance_ / importance;
    ViewTask task = task_for(index, originals.image, lambda, on_superblock);
    task.log = log;
    for (auto& [other, image] : originals.followers) {
      Picture picture = to_picture(std::exchange(image, {}), header_.chroma_axis);
      const GridOffset offset =
          header_.description.grid.offset(header_.plan[index].position, header_.plan[other].position);
      const Parallax parallax(header_.baselines.of(offset), task.pose, pose_of(other, picture));
      task.followers.push_back({std::move(picture), parallax});
    }
    if (!task.followers.empty()) {
      const double their_lambda = lambda * importance;
      align_followers(task.source, task.followers, format_, task.range, their_lambda);
      const double pull = kFollowerPull * std::pow(importance - 1, kPullExponent);
      Plane<float> weights = blend_followers(task.source, task.followers, format_, pull, their_lambda);
      for (int y = 0; y < weights.height(); ++y) {
        std::transform(weights[y], weights[y] + weights.width(), weights[y], [&](float kept) {
          return static_cast<float>((1 + (importance - 1) * kept / kUsualAgreement) / importance);
        });
      }
      task.goals[0].importance = std::move(weights);
      task.importance = importance;
    }
    return run(task, originals.image);
  }

  // With no goal, at the pass's own QP.
  EncodedView encode_to_quality(int index, const Image& image, std::optional<double> goal,
                                const std::function<void()>& on_superblock) const {
    constexpr int kTries = 6;
    constexpr double kTolerance = 0.08;
    double qp = qp_;
    double fall_per_qp = 0.6;
    std::optional<std::pair<double, double>> previous;
    std::optional<EncodedView> best;
    for (int i = 0; i < kTries; ++i) {
      EncodedView trial = run(task_for(index, image, lambda_of(qp), on_superblock), image);
      const double miss = trial.psnr - goal.value_or(trial.psnr);
      if (!best || std::abs(miss) < std::abs(best->psnr - *goal)) best = std::move(trial);
      if (std::abs(miss) < kTolerance) break;
      if (previous) fall_per_qp = std::clamp((previous->second - miss) / (qp - previous->first), 0.1, 1.2);
      previous = {qp, miss};
      qp += std::clamp(miss / fall_per_qp, -10.0, 10.0);
    }
    return std::move(*best);
  }

 private:
  Pose pose_of(int index, const Picture& picture) const {
    return index > 0 ? scene_->locate(picture[0], header_.plan[index].position) : Pose{};
  }

  ViewTask task_for(int index, const Image& image, double lambda, const std::function<void()>& on_superblock) const {
    ViewTask task{format_, search_, on_superblock, to_picture(image, header_.chroma_axis),
                  header_.references_of(index, views)};
    task.pose = pose_of(index, task.source);
    if (scene_) task.range = scene_->range();
    for (int c = 0; c < format_.channels(); ++c) {
      const double scale = format_.is_chroma(c) ? 1 / std::pow(chroma_gain(header_.chroma_axis), 2) : 1;
      task.goals.push_back({lambda * scale, {}});
    }
    return task;
  }

  EncodedView run(const ViewTask& task, const Image& original) const {
    EncodedView result;
    result.data = encode_view(task, pool_, result.view);
    result.psnr = weighted_psnr(original, to_image(result.view.picture.planes, format_, header_.chroma_axis, pool_));
    return result;
  }

  const UnitHeader& header_;
  const ImageFormat& format_;
  const std::optional<Scene>& scene_;
  const SearchSettings& search_;
  double qp_;
  ThreadPool& pool_;
  std::vector<double> importance_;
  double typical_importance_;
};

}  // namespace

uint64_t EncodedUnit::size() const {
  return std::accumulate(segments.begin(), segments.end(), uint64_t{head.size()},
                         [](uint64_t sum, const Bytes& b) { return sum + b.size(); });
}

void EncodedUnit::write_head(BinLog* log) {
  BinWriter writer;
  Model model = initial_model();
  writer.log_to(log, model);
  if (header.mode != Mode::kVq) code_view_plan(writer, model, header.description.grid, header.plan);
  std::vector<Segment> index(segments.size());
  std::ranges::transform(segments, index.begin(), describe_segment);
  head = write_unit_head(unit_chunks(header, writer.finish()), index);
}

UnitEncoder::UnitEncoder(const Description& description, const EncoderSettings& settings, const EncodeRequest& request,
                         ThreadPool& pool)
    : settings_(settings),
      request_(request),
      pool_(pool),
      search_(SearchSettings::for_effort(settings.effort, settings.toolset, settings.graphs)) {
  header_.description = description;
  const Grid& grid = header_.description.grid;
  header_.plan = plan_hierarchy(grid, settings.access_bound > 0 ? settings.access_bound : default_access_bound(grid),
                                search_.references);
  const int centre = header_.plan[0].position;
  header_.chroma_axis = choose_chroma_axis(request.pull(centre));
  if (header_.plan.size() == 1) return;
  scene_.emplace(grid, centre, [&](int position) { return std::move(to_picture(request.pull(position), {})[0]); });
  header_.baselines = scene_->baselines();
}

EncodedUnit UnitEncoder::encode(double qp) {
  const ViewPlan& plan = header_.plan;
  if (request_.logs != nullptr) request_.logs->assign(plan.size() + 1, {});
  const auto log_of = [&](size_t index) { return request_.logs != nullptr ? &(*request_.logs)[index] : nullptr; };
  const int superblocks = superblocks_in(header_.description.format);
  Progress progress(static_cast<double>(superblocks) * static_cast<double>(plan.size()), request_.progress);
  const std::function<void()> count_superblock = [&] { progress.advance(1); };
  const std::function<void()> check_progress = [&] { progress.advance(0); };
  Pass pass(header_, scene_, search_, qp, pool_);
  std::optional<double> even_psnr;
  if (settings_.even_quality && plan.size() > 1) {
    even_psnr = pass.encode_to_quality(0, request_.pull(plan[0].position), std::nullopt, check_progress).psnr;
  }

  EncodedUnit unit;
  unit.qp = qp;
  unit.segments.resize(plan.size());
  std::vector<Originals> originals(plan.size());
  std::vector<double> qualities(plan.size());
  ViewSteps steps;
  steps.prepare = [&](int index) {
    originals[index].image = request_.pull(plan[index].position);
    if (even_psnr) return;
    for (const int other : pass.followers_of(index))
      originals[index].followers.emplace_back(other, request_.pull(plan[other].position));
  };
  steps.work = [&](int index) {
    Originals mine = std::move(originals[index]);
    EncodedView encoded = even_psnr ? pass.encode_to_quality(index, mine.image, even_psnr, check_progress)
                                    : pass.encode_weighted(index, mine, count_superblock, log_of(index));
    unit.segments[index] = std::move(encoded.data);
    pass.views[index] = std::move(encoded.view);
    qualities[index] = encoded.psnr;
  };
  steps.deliver = [&](int, const std::exception_ptr& error) {
    if (error) std::rethrow_exception(error);
    progress.advance(even_psnr ? superblocks : 0);
  };
  steps.release = [&](int index) { pass.views[index] = {}; };
  run_views(plan, all_views(plan), steps, pool_);
  unit.psnr = std::accumulate(qualities.begin(), qualities.end(), 0.0) / static_cast<double>(plan.size());

  unit.header = header_;
  unit.write_head(log_of(plan.size()));
  return unit;
}

}  // namespace gfc

#include "tools/views/enc/view_encoder.h"

#include <cmath>

#include "tools/views/enc/disparity_search.h"
#include "tools/views/enc/shared_graph_fit.h"
#include "tools/views/enc/view_filter_fit.h"

namespace gfc {
namespace {

// In 1/32 of a sample, summed over both ends of the range.
constexpr int kPoseTolerance = 8;
constexpr double kLeastSharingImportance = 3;
// The dependants' differences promise far more than their real residuals give.
constexpr double kUsersPerImportance = 0.025;

// The filters make up for a small error of place, for less than a pose costs.
bool are_alike(const Pose& a, const Pose& b, DisparityRange range) {
  const Parallax error({}, a, b);
  for (int axis = 0; axis < 2; ++axis) {
    if (std::abs(error.displacement(range.low, axis)) + std::abs(error.displacement(range.high, axis)) > kPoseTolerance)
      return false;
  }
  return true;
}

std::optional<SharedGraphs> graphs_to_share(const ViewTask& task, const SharedGraphs* inherited, Model& model) {
  if (!task.settings.graphs || task.settings.longest_weighted_path == 0 || task.dependants.empty() ||
      task.importance < kLeastSharingImportance)
    return std::nullopt;
  std::vector<Difference> residuals;
  residuals.reserve(task.dependants.size());
  for (const Dependant& dependant : task.dependants)
    residuals.push_back({dependant.picture[0].at(0, 0), task.source[0].at(0, 0)});
  return choose_shared_graphs(residuals, task.source[0].bounds(),
                              inherited != nullptr ? inherited->clone() : blank_shared_graphs(task.format),
                              kUsersPerImportance * task.importance, task.goals[0].lambda * task.importance, model);
}

// Chooses and writes what predicts a view from its references.
class PredictionWriter {
 public:
  PredictionWriter(BinWriter& writer, Model& model, const ViewTask& task, ThreadPool& pool, CodedView& view)
      : writer_(writer), model_(model), task_(task), pool_(pool), references_(task.references.list) {
    const double lambda = task.goals[0].lambda;
    ViewHeader header;
    const Pose expected = expected_pose(references_);
    view.pose = header.pose = pose_ = are_alike(task.pose, expected, task.range) ? expected : task.pose;
    header.disparity_shift = choose_disparity_shift(references_[0].grid_baseline, lambda);
    const double precision = 6 - 0.25 * std::log2(lambda / (4.0 * kSampleUnit * kSampleUnit));
    precision_ = header.filter_precision = std::clamp(static_cast<int>(std::lround(precision)), 4, 7);
    view.shared_graphs = task.references.parent->shared_graphs;
    std::optional<SharedGraphs> graphs = graphs_to_share(task, view.shared_graphs.get(), model);
    header.sends_graphs = graphs.has_value();

    const Rect cells = cells_of(task.source[0].bounds());
    const Labels inherited = inherit_disparities(references_, pose_);
    LabelMap disparities =
        LabelMap::of_disparities(cells, inherited.empty() ? nullptr : &inherited, header.disparity_shift);
    std::vector<MatchedView> matched;
    for (const Reference& reference : references_) {
      if (matched.size() >= 2 && reference.offset.distance_squared() > 2 * references_[0].offset.distance_squared())
        break;
      matched.push_back({reference.view->picture.planes.data(), reference.parallax_from(pose_)});
    }
    const LabelScript script = search_disparities(
        task.source[0], matched, {task.range, header.disparity_shift, lambda, task.settings}, model, disparities);
    runs_ = runs_of(disparities.labels);
    luma_ = choose_filters(warp(0));
    header.filter_count = static_cast<int>(luma_.filters.size());

    code_view_header(writer, model, expected_pose(references_), header);
    disparities.code(writer, model, script);
    view.disparities = std::move(disparities.labels);
    if (header.filter_count > 1) LabelMap::of_filters(cells, header.filter_count).code(writer, model, luma_.script);
    if (!graphs) return;
    code_shared_graphs(writer, model, view.shared_graphs.get(), *graphs);
    view.shared_graphs = std::make_shared<SharedGraphs>(std::move(*graphs));
  }

  SamplePlane predict(int channel) {
    std::vector<ViewFilter> filters =
        channel == 0 ? luma_.filters
                     : fit_filters(warp(channel), luma_.filter_of_cell, static_cast<int>(luma_.filters.size()));
    std::vector<FilterWeights> weights;
    for (ViewFilter& filter : filters) {
      code_view_filter(writer_, model_, shape(channel), filter);
      weights.push_back(shape(channel).weights(filter));
    }
    return predict_plane(warped_, weights, luma_.filter_of_cell, task_.format, channel, pool_);
  }

 private:
  FilterShape shape(int channel) const { return {references_, precision_, task_.format.is_chroma(channel)}; }

  FilterProblem warp(int channel) {
    const ImageFormat& format = task_.format;
    const int limit = task_.settings.filtered_references[format.is_chroma(channel) ? 1 : 0];
    const int count = std::clamp(limit, nearest_count(references_), static_cast<int>(references_.size()));
    std::vector<bool> wanted(references_.size());
    std::fill_n(wanted.begin(), count, true);
    warp_references(references_, pose_, wanted, runs_, format, channel, warped_, pool_);
    return {task_.source[channel],
            std::span(warped_).first(count),
            shape(channel),
            format.shift_x(channel),
            format.shift_y(channel),
            task_.goals[channel].lambda,
            model_,
            task_.settings,
            pool_};
  }

  BinWriter& writer_;
  Model& model_;
  const ViewTask& task_;
  ThreadPool& pool_;
  std::span<const Reference> references_;
  Pose pose_;
  int precision_;
  std::vector<DisparityRun> runs_;
  std::vector<SamplePlane> warped_;
  FilterChoice luma_;
};

}  // namespace

Bytes encode_view(const ViewTask& task, ThreadPool& pool, CodedView& view) {
  const CodedPicture* parent = task.references.parent != nullptr ? &task.references.parent->picture : nullptr;
  const int part_side = parent != nullptr ? parent->part_side : task.settings.part_side;
  std::vector<BinWriter> parts(part_count(task.format, part_side));
  PictureCoder picture(task.format, task.tools, parent, part_side, pool);
  parts[0].log_to(task.log, picture.first_model());
  std::optional<PredictionWriter> predictor;
  Picture prediction(task.format.channels());
  if (parent != nullptr) {
    predictor.emplace(parts[0], picture.first_model(), task, pool, view);
    picture.set_prediction(&prediction, view.shared_graphs.get());
  }
  for (int c = 0; c < task.format.channels(); ++c) {
    if (predictor) prediction[c] = predictor->predict(c);
    encode_plane(picture, parts, task.source[c], task.goals[c], task.settings, task.on_superblock, pool);
  }
  view.picture = picture.finish();
  return join_parts(sends_part_side(task.format, parent) ? std::optional(part_side) : std::nullopt, parts);
}

}  // namespace gfc

#include "tools/views/enc/view_encoder.h"

#include <cmath>

#include "entropy/initial_model.h"
#include "tools/block/enc/alpha_search.h"
#include "tools/views/enc/disparity_search.h"
#include "tools/views/enc/motion_search.h"
#include "tools/views/enc/shared_graph_fit.h"
#include "tools/views/enc/view_filter_fit.h"
#include "tools/views/inheritance.h"
#include "tools/views/moves.h"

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

ViewHeader choose_header(const ViewTask& task) {
  const double lambda = task.goals[0].lambda;
  ViewHeader header;
  const Pose expected = expected_pose(task.references.list);
  const std::span<const Reference> across = in_frame(task.references.list);
  header.pose = across.empty() || are_alike(task.pose, expected, task.range) ? expected : task.pose;
  if (!across.empty()) {
    const Reference& nearest = across[0];
    header.disparity_shift =
        choose_disparity_shift(nearest.cameras ? nearest.cameras->there.baseline() : nearest.grid_baseline, lambda);
  }
  header.has_fields = task.wants_fields && may_have_fields(task.tools, task.references.list);
  const double precision = 6 - 0.25 * std::log2(lambda / (4.0 * kSampleUnit * kSampleUnit));
  header.filter_precision = std::clamp(static_cast<int>(std::lround(precision)), 4, 7);
  return header;
}

// Chooses and writes what predicts a view from its references.
class PredictionWriter {
 public:
  PredictionWriter(BinWriter& writer, Model& model, const ViewTask& task, ThreadPool& pool, CodedView& view)
      : writer_(writer),
        model_(model),
        task_(task),
        pool_(pool),
        references_(task.references.list),
        header_(task.draft ? task.draft->header : choose_header(task)) {
    view.pose = header_.pose;
    view.shared_graphs = task.references.parent->shared_graphs;
    std::optional<SharedGraphs> graphs = graphs_to_share(task, view.shared_graphs.get(), model);
    header_.sends_graphs = graphs.has_value();

    const Rect cells = cells_of(task.source[0].bounds());
    Inheritance inheritance(references_, header_.pose, cells);
    const VectorSource inherit = [&](std::span<const Labels> earlier) { return inheritance.vectors(earlier); };
    std::vector<Labels> vectors;
    if (references_[0].is_in_time) vectors = choose_vectors(inherit, view);
    const Labels inherited = inheritance.take_disparities(vectors);
    const auto code_its_disparities = [&](auto& coder) {
      return code_disparities(coder, model, inherited, cells, header_, disparity_script_);
    };
    if (!in_frame(references_).empty()) {
      disparity_script_ = task.draft ? task.draft->disparities : choose_disparities(inherited, cells, vectors);
      BinCounter unused;
      view.disparities = code_its_disparities(unused);
    }
    const bool moves_in_frame = has_vectors_in_frame(task.tools, references_);
    if (moves_in_frame && task.has_motion) motion_ = search_motion_in_frame(task, view.disparities, model, vectors);
    moves_.emplace(references_, task.tools, header_, view.disparities, std::move(vectors));
    luma_ = choose_filters(warp(0), task.draft ? task.draft->luma_filters : std::span<const ViewFilter>());
    header_.filter_count = static_cast<int>(luma_.filters.size());

    code_view_header(writer, model, task.tools, references_, header_);
    if (references_[0].is_in_time) code_motion(writer, model, references_, inherit, motion_, view);
    if (!view.disparities.empty()) code_its_disparities(writer);
    if (moves_in_frame) code_motion(writer, model, references_, vectors_in_frame(references_, cells), motion_, view);
    if (header_.filter_count > 1) LabelMap::of_filters(cells, header_.filter_count).code(writer, model, luma_.script);
    if (!graphs) return;
    code_shared_graphs(writer, model, view.shared_graphs.get(), *graphs);
    view.shared_graphs = std::make_shared<SharedGraphs>(std::move(*graphs));
  }

  SamplePlane predict(int channel) {
    std::vector<ViewFilter> filters =
        channel == 0 ? luma_.filters
                     : fit_filters(warp(channel), luma_.filter_of_cell, static_cast<int>(luma_.filters.size()));
    std::vector<FilterWeights>& weights = weights_.emplace_back();
    for (ViewFilter& filter : filters) {
      code_view_filter(writer_, model_, shape(channel), filter);
      weights.push_back(shape(channel).weights(filter));
    }
    const PlanePredictor predictor(weights, luma_.filter_of_cell, task_.format, channel, pool_);
    uint32_t& used = used_.emplace_back();
    for (size_t r = 0; r < references_.size(); ++r) used |= predictor.uses(r) ? 1U << r : 0;
    return predictor.predict(warped_);
  }

  RehearsedView rehearse() && {
    RehearsedView view;
    for (int c = 0; c < task_.format.colour_channels(); ++c) view.predicted.push_back(predict(c));
    view.draft = {header_, std::move(disparity_script_), std::move(motion_), std::move(luma_.filters),
                  std::move(used_)};
    // Near enough for lifting.
    for (Warp& each : moves_->warps) each.forget_overlap();
    view.prediction = {std::move(moves_->warps), std::move(luma_.filter_of_cell), std::move(weights_)};
    return view;
  }

 private:
  std::vector<Labels> choose_vectors(const VectorSource& inherit, CodedView& view) {
    std::vector<Labels> vectors;
    if (!task_.draft) {
      motion_ = search_motion_in_time(task_, inherit, model_, vectors);
      return vectors;
    }
    motion_ = task_.draft->motion;
    BinCounter unused;
    return code_motion(unused, model_, references_, inherit, motion_, view);
  }

  DisparityScript choose_disparities(const Labels& inherited, const Rect& cells, std::span<const Labels> vectors) {
    const std::span<const Reference> across = in_frame(references_);
    std::vector<MatchedView> matched;
    for (const Reference& reference : across) {
      if (!reference.cameras && matched.size() >= 2 &&
          reference.offset.distance_squared() > 2 * across[0].offset.distance_squared())
        break;
      matched.push_back({reference.view->picture.planes.data(), reference.parallax_from(header_.pose)});
    }
    DisparityGoal goal{task_.range, header_.disparity_shift, task_.goals[0].lambda, task_.settings};
    Plane<float> rival;
    if (!vectors.empty()) goal.rival = &(rival = errors_in_time(task_, vectors));
    LabelMap map = LabelMap::of_disparities(cells, inherited.empty() ? nullptr : &inherited, header_.disparity_shift);
    if (!header_.has_fields) return {{}, search_disparities(task_.source[0], matched, goal, model_, map)};
    return {search_disparity_fields(task_.source[0], matched, goal, inherited, model_), {}};
  }

  FilterShape shape(int channel) const {
    return {references_, header_.filter_precision, task_.format.is_chroma(channel)};
  }

  // The references were moved to suit the rehearsal's filters, so one that those left out has little to give.
  bool is_wanted(int reference, int channel) const {
    return !task_.draft || channel >= std::ssize(task_.draft->used) || reference < nearest_count(references_) ||
           (task_.draft->used[channel] >> reference & 1) != 0;
  }

  // It follows the bits that a view is likely to take, so that pruning costs about the same share at any step. One that
  // the rehearsal kept has had the lifting's work spent on it.
  double reference_price(const Rect& plane) const {
    constexpr double kRatePerLambda = -0.6;
    const double rate = std::pow(task_.goals[0].lambda * task_.importance / lambda_of(32), kRatePerLambda);
    return task_.settings.reference_price * rate * plane.width * plane.height * (task_.draft ? 0.5 : 1);
  }

  FilterProblem warp(int channel) {
    const ImageFormat& format = task_.format;
    const int limit = task_.settings.filtered_references[format.is_chroma(channel) ? 1 : 0];
    const int least =
        references_[0].is_in_time ? static_cast<int>(in_time(references_).size()) + 2 : nearest_count(references_);
    const int count = std::min(std::max(limit, least), static_cast<int>(references_.size()));
    const Rect bounds = plane_bounds(format, channel);
    warped_.resize(count);
    for (int r = 0; r < count; ++r) {
      if (!is_wanted(r, channel)) {
        warped_[r] = {};
        continue;
      }
      moves_->prepare(r);
      if (warped_[r].width() != bounds.width || warped_[r].height() != bounds.height)
        warped_[r] = SamplePlane::unset(bounds.width, bounds.height, 1, pool_.buffers());
    }
    pool_.parallel_for(count, [&](int r) {
      if (warped_[r].empty()) return;
      moves_->warps[r].fill_plane(references_[r].view->picture.planes[channel], PlaneKind::of(format, channel),
                                  warped_[r], pool_.buffers());
    });
    return {task_.source[channel],   warped_,
            shape(channel),          format.shift_x(channel),
            format.shift_y(channel), task_.goals[channel].lambda,
            reference_price(bounds), model_,
            task_.settings,          pool_};
  }

  BinWriter& writer_;
  Model& model_;
  const ViewTask& task_;
  ThreadPool& pool_;
  std::span<const Reference> references_;
  ViewHeader header_;
  DisparityScript disparity_script_;
  MotionScript motion_;
  std::optional<ViewMoves> moves_;
  std::vector<SamplePlane> warped_;
  FilterChoice luma_;
  std::vector<std::vector<FilterWeights>> weights_;  // For each channel so far.
  std::vector<uint32_t> used_;                       // Likewise, a bit for each reference.
};

}  // namespace

RehearsedView rehearse_view(const ViewTask& task, ThreadPool& pool, CodedView& view) {
  BinWriter unused;
  const std::unique_ptr<Model> model = make_initial_model();
  return PredictionWriter(unused, *model, task, pool, view).rehearse();
}

Bytes encode_view(const ViewTask& task, ThreadPool& pool, CodedView& view) {
  const CodedPicture* parent = task.references.parent != nullptr ? &task.references.parent->picture : nullptr;
  const PartLayout layout = choose_layout(task.format, task.tools, parent, task.settings);
  std::vector<BinWriter> parts(stream_count(task.format, layout));
  PictureCoder picture(task.format, task.tools, parent, layout, pool);
  parts[0].log_to(task.log, picture.first_model());
  std::optional<PredictionWriter> predictor;
  Picture prediction(task.format.channels());
  if (parent != nullptr) {
    predictor.emplace(parts[0], picture.first_model(), task, pool, view);
    picture.set_prediction(&prediction, view.shared_graphs.get());
  }
  for (int c = 0; c < task.format.channels(); ++c) {
    if (predictor) prediction[c] = predictor->predict(c);
    const auto encode = c < task.format.colour_channels() ? encode_plane : encode_alpha_plane;
    encode(picture, parts, task.source[c], task.goals[c], task.settings, task.on_superblock, pool);
  }
  view.picture = picture.finish();
  return join_parts(task.format, task.tools, parent, layout, parts);
}

}  // namespace gfc

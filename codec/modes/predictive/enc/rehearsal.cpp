#include "modes/predictive/enc/rehearsal.h"

#include "modes/predictive/enc/view_importance.h"
#include "tools/block/enc/chroma_balance.h"
#include "tools/block/enc/colour_analysis.h"
#include "unit/view_loop.h"

namespace gfc::predictive {
namespace {

// Lifted views are all held at once. Of a larger unit, whose coding takes much memory too, only the most important
// views are lifted.
constexpr int64_t kMostSamplesOfAll = 160 << 20;
constexpr int64_t kMostSamplesOfSome = 72 << 20;
// The chroma's filters will be fitted again.
constexpr int kLeastSparsity = 3;
// Edges in time weaken at smaller residuals than those between views; measured.
constexpr double kLambdaShareInTime = 0.5;

// By their indices in the plan, rising. The first view is among them, and one more at least.
std::vector<int> choose_views(const UnitAnalysis& analysis) {
  const ImageFormat& format = analysis.header.description.format;
  const int64_t samples = int64_t{format.width} * format.height * format.channels();
  std::vector<int> views = analysis.header.own_views();
  if (analysis.lifting_rounds > 0 && std::ssize(views) <= kMostSamplesOfAll / samples) return views;
  if (analysis.header.tools.has(Tool::kTime) && analysis.lifting_rounds == 0) {
    views.resize(std::min<size_t>(views.size(), 3));
    return views;
  }
  std::stable_sort(views.begin() + 1, views.end(),
                   [&](int a, int b) { return analysis.importance[a] > analysis.importance[b]; });
  views.resize(std::max<int64_t>(analysis.lifting_rounds > 0 ? kMostSamplesOfSome / samples : 0, 2));
  std::ranges::sort(views);
  return views;
}

class Rehearser {
 public:
  Rehearser(const ViewPass& pass, const UnitAnalysis& analysis, ThreadPool& pool)
      : chosen(choose_views(analysis)),
        header(analysis.header),
        pass_(pass),
        analysis_(analysis),
        format_(analysis.header.description.format),
        pool_(pool),
        store_(header.plan.size()),
        coded_(store_.layer<CodedView>(kViewsLayer)),
        rehearsed_(header.plan.size()),
        balance_(format_, chroma_gain(analysis.chroma_axis)) {
    for (PlannedView& view : header.plan) {
      const bool is_whole = std::erase_if(view.references, [&](int other) { return !takes_part(other); }) == 0;
      // A view's vectors are inherited from a neighbour with the same references in time.
      if (!is_whole && header.tools.has(Tool::kTime)) view.references.clear();
    }
  }

  void predict(int index, const Image& original) {
    SearchSettings settings = analysis_.search_for(index);
    settings.filter_sparsity = std::max(settings.filter_sparsity, kLeastSparsity);
    const std::function<void()> nothing;
    ViewTask task = pass_.task_for(index, original, pass_.lambda_for(index), settings, references_for(index), nothing);
    task.importance = analysis_.importance[index];
    if (!task.references.list.empty()) rehearsed_[index] = rehearse_view(task, pool_, coded_[index]);
    coded_[index].picture.planes = std::move(task.source);
  }

  // The views that are predicted stand for all such.
  void weigh(int index) {
    const Picture predicted = std::move(rehearsed_[index].predicted);
    balance_.add(
        coded_[index].picture.planes, predicted.empty() ? nullptr : &predicted, analysis_.importance[index],
        1 / static_cast<double>(predicted.empty() ? header.plan.size() - header.taken_views() : chosen.size()));
  }

  Rehearsal finish(const std::function<void(double)>& advance) {
    Rehearsal result{analysis_.is_perceptual ? pass_.lambdas() : balance_.lambdas(pass_.leaf_lambda()),
                     std::vector<LiftedView>(coded_.size()),
                     std::vector<std::optional<PredictionDraft>>(coded_.size())};
    if (analysis_.lifting_rounds == 0) return result;
    std::vector<bool> is_faithful(coded_.size());
    for (int index = 0; index < header.taken_views(); ++index) {
      is_faithful[index] = result.views[index].is_fixed = true;
      for (const SamplePlane& plane : pass_.views[index].picture.planes)
        result.views[index].planes.push_back(plane.clone());
    }
    for (const int index : chosen) {
      is_faithful[index] =
          std::ranges::all_of(analysis_.header.plan[index].references, [&](int other) { return is_faithful[other]; });
      if (is_faithful[index]) result.drafts[index] = std::move(rehearsed_[index].draft);
      result.views[index].references = indices_of(references_of(header, index, coded_).list);
      result.views[index].prediction = std::move(rehearsed_[index].prediction);
      result.views[index].planes = std::move(coded_[index].picture.planes);
      stand_for_later_units(index, result.views[index]);
    }
    stand_for_the_rest(result.views);
    const double share = 1 / static_cast<double>(chosen.size() * format_.colour_channels() * analysis_.lifting_rounds);
    std::vector<double> lambdas = result.lambdas;
    for (double& lambda : lambdas) lambda *= header.tools.has(Tool::kTime) ? kLambdaShareInTime : 1;
    lift(
        result.views, format_, lambdas, analysis_.lifting_rounds, [&] { advance(share); }, pool_);
    return result;
  }

  std::vector<int> chosen;
  UnitHeader header;  // With only the references that are chosen.

 private:
  bool takes_part(int index) const { return index < header.taken_views() || std::ranges::binary_search(chosen, index); }

  ViewReferences references_for(int index) const {
    ViewReferences references = references_of(header, index, coded_);
    for (Reference& reference : references.list) {
      if (reference.index < header.taken_views()) reference.view = &pass_.views[reference.index];
    }
    return references;
  }

  // Cameras put references in an order of their own.
  static std::vector<int> indices_of(std::span<const Reference> references) {
    std::vector<int> indices(references.size());
    std::ranges::transform(references, indices.begin(), &Reference::index);
    return indices;
  }

  void stand_for_later_units(int index, LiftedView& view) const {
    const int frame = header.plan[index].frame;
    if (frame + 1 < header.timeline.frames) return;
    view.own_weight = analysis_.last_frame_weight;
    if (analysis_.frames_to_come == 0 || view.references.empty()) return;
    const int span = std::max(frame - header.plan[view.references[0]].frame, 1);
    view.spans_to_come = static_cast<float>(analysis_.frames_to_come) / static_cast<float>(span);
  }

  void stand_for_the_rest(std::span<LiftedView> views) const {
    for (const int index : all_views(header.plan)) {
      const std::vector<Reference> references = references_of(analysis_.header, index, coded_).list;
      if (references.empty() || !views[index].planes.empty()) continue;
      const int count = nearest_count(references);
      for (const int reference : indices_of(std::span(references).first(count)))
        views[reference].own_weight +=
            static_cast<float>(kErrorKept) * static_cast<float>(analysis_.importance[index] / count);
    }
  }

  const ViewPass& pass_;
  const UnitAnalysis& analysis_;
  const ImageFormat& format_;
  ThreadPool& pool_;
  ReferenceStore store_;
  Layer<CodedView> coded_;  // With the originals for pictures.
  std::vector<RehearsedView> rehearsed_;
  ChromaBalance balance_;
};

}  // namespace

Rehearsal rehearse(const ViewPass& pass, const UnitAnalysis& analysis, const std::function<SharedImage(int)>& pull,
                   const std::function<void(double)>& advance, ThreadPool& pool) {
  Rehearser rehearser(pass, analysis, pool);
  const ViewPlan& plan = rehearser.header.plan;
  std::vector<SharedImage> originals(plan.size());
  ViewSteps steps;
  steps.prepare = [&](int index) { originals[index] = pull(index); };
  steps.work = [&](int index) { rehearser.predict(index, *std::exchange(originals[index], {})); };
  steps.deliver = [&](int index, const std::exception_ptr& error) {
    if (error) std::rethrow_exception(error);
    rehearser.weigh(index);
    advance(0.5 / static_cast<double>(rehearser.chosen.size()));
  };
  ReferenceStore unused(plan.size());
  run_views(plan, rehearser.chosen, steps, unused, pool);
  return rehearser.finish([&](double share) { advance(0.5 * share); });
}

}  // namespace gfc::predictive

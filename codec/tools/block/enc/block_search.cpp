// Three sieves: predictors by the log energy of their residual's transform, the best of those with each graph by
// the same measure, and the best pairs by the trellis.
#include "tools/block/enc/block_search.h"

#include <bitset>
#include <cmath>
#include <limits>

#include "base/scratch.h"
#include "entropy/enc/bin_writer.h"
#include "kernels/enc/search_kernels.h"
#include "tools/block/block_syntax.h"
#include "tools/block/enc/cell_map.h"
#include "tools/block/reconstruct.h"

namespace gfc {
namespace {

// A block that is estimated below one of these is not worth that part of the search.
constexpr float kLeastBitsForIntra = 30;
constexpr float kLeastBitsForAngles = 20;
constexpr float kLeastBitsForGraphs = 10;
constexpr float kLeastBitsForLevels = 6;
// The angles seldom do this much better than the planar mode.
constexpr float kIntraReach = 2;
// Side bits are known, where a gain in the estimate of the levels is only likely.
constexpr float kSideWeight = 1.3F;
constexpr float kGainRidgeBits = 30;
constexpr float kLeastCodedSteps = 1.4F;

struct Candidate {
  Predictor predictor;
  BlockGraph graph;
  float side_bits = 0;  // Of the predictor.
  float estimate = std::numeric_limits<float>::infinity();
  bool is_quiet = false;  // No coefficient is large enough to code.
};

// The few candidates with the lowest estimates, in order.
class Shortlist {
 public:
  explicit Shortlist(int capacity) : capacity_(capacity) {}

  void offer(const Candidate& candidate) {
    if (!would_take(candidate.estimate)) return;
    size_ = std::min(size_ + 1, capacity_);
    int i = size_ - 1;
    for (; i > 0 && items_[i - 1].estimate > candidate.estimate; --i) items_[i] = items_[i - 1];
    items_[i] = candidate;
  }

  bool would_take(float estimate) const {
    return size_ == 0 || size_ < capacity_ || estimate < items_[size_ - 1].estimate;
  }
  const Candidate& best() const { return items_[0]; }
  const Candidate* begin() const { return items_.data(); }
  const Candidate* end() const { return items_.data() + size_; }

 private:
  std::array<Candidate, 8> items_;
  int capacity_;
  int size_ = 0;
};

class BlockSearch {
 public:
  BlockSearch(const SearchScope& scope, const Site& site)
      : scope_(scope),
        part_(scope.part),
        site_(site),
        size_(site.size()),
        source_(scope.source.at(site.rect.x, site.rect.y)),
        predictor_(scope.part, site.rect),
        residual_(scope.part.bases, scope.quantiser, size_, scope.settings.skips_unlikely),
        predictors_(std::max(scope.settings.predictors, 2)),
        finalists_(scope.settings.finalists) {}

  BlockChoice run(const Block* earlier, int seed, BlockMatrix& levels) {
    if (scope_.settings.toolset != GFC_TOOLSET_ALL) {
      offer_paper_modes();
    } else if (earlier != nullptr) {
      finalists_.offer({earlier->predictor, earlier->graph, predictor_bits(earlier->predictor), 0});
    } else {
      sieve_predictors(seed);
      sieve_graphs();
    }
    return choose_finalist(levels);
  }

 private:
  bool is_too_large(int side) const { return scope_.settings.skips_unlikely && site_.rect.area() > side * side; }

  float predictor_bits(const Predictor& predictor) const {
    return bits_of([&](BinCounter& c) { code_predictor(c, part_, site_, predictor); });
  }

  float graph_bits(int mode, const PathOffer& offer, const BlockGraph& graph) const {
    // Where the mode settles the graph, its bins soon cost nothing. Their price at first would keep the modes from use.
    if (scope_.settings.toolset != GFC_TOOLSET_ALL && scope_.settings.toolset != GFC_TOOLSET_DCT8) return 0;
    return bits_of([&](BinCounter& c) { code_graph(c, part_, site_, mode, offer, graph); });
  }

  ConstSamples load_residual(const Predictor& predictor) {
    if (loaded_ != predictor) residual_.load(source_, predict(predictor));
    loaded_ = predictor;
    return predict(predictor);
  }

  ConstSamples predict(const Predictor& predictor) {
    if (predicted_ != predictor) prediction_ = predictor_.predict(predictor, storage_);
    predicted_ = predictor;
    return prediction_;
  }

  float try_predictor(const Predictor& predictor) {
    load_residual(predictor);
    const Loop loop = predictor.mode != kModeInter ? Loop::kAtStart : Loop::kNone;
    const float estimate = residual_.estimate({size_.width, loop}, {size_.height, loop});
    if (!predictors_.would_take(estimate + kSideWeight)) return estimate;
    const float bits = predictor_bits(predictor);
    const float least_coded = kLeastCodedSteps * scope_.quantiser.step;
    const bool is_quiet = predictor.mode == kModeInter && residual_.peak() < least_coded * least_coded &&
                          residual_.uncoded_cost() < static_cast<float>(site_.rect.area());
    predictors_.offer({predictor, {}, bits, estimate + kSideWeight * bits, is_quiet});
    return estimate;
  }

  // Least squares of the residual on each guide's detail in turn, shrunk where a gain doesn't pay for its bits.
  Predictor with_sent_gains(int mode) {
    Predictor result{mode, Guidance::kSent, {}};
    for (int g = 0; g < part_.plane.guide_count; ++g) {
      const ConstSamples prediction = predict(result);
      BlockSamples storage;
      const ConstSamples base = predictor_.predict_guide(g, mode, storage);
      const ConstSamples guide = part_.plane.guides[g].samples->at(site_.rect.x, site_.rect.y);
      const float detail = search_kernels().squared_error(guide, base, size_);
      const float shared = search_kernels().error_product(guide, base, source_, prediction, size_);
      const float gain = 32 * shared / (detail + kGainRidgeBits * scope_.quantiser.lambda);
      result.gains[g] = std::clamp(static_cast<int>(gain + std::copysign(0.4F, gain)), -kMaxGuideGain, kMaxGuideGain);
    }
    return result;
  }

  void try_mode(int mode) {
    if (mode == kModeUnknown || tried_[mode] || (mode == kModeInter && part_.plane.prediction == nullptr)) return;
    const bool first = tried_.none();
    tried_[mode] = true;
    if (part_.plane.guide_count == 0) {
      try_predictor({mode});
      return;
    }
    // The guidance that serves the first modes best serves the angles too.
    const bool all = first || mode >= kAngles;
    const Guidance leading = predictors_.best().predictor.guidance;
    if (all || leading == Guidance::kNone) try_predictor({mode});
    if (all || leading == Guidance::kFitted) try_predictor({mode, Guidance::kFitted});
    if (all || leading == Guidance::kSent) {
      const Predictor sent = with_sent_gains(mode);
      if (sent.gains != std::array{0, 0}) try_predictor(sent);
    }
  }

  void sieve_predictors(int seed) {
    if (part_.plane.prediction != nullptr) {
      try_mode(kModeInter);
      const float inter = predictors_.best().estimate;
      if (inter < kLeastBitsForIntra || predictors_.best().is_quiet || is_too_large(16) ||
          try_predictor({kModePlanar}) > kIntraReach * inter)
        return;
    }
    for (const int mode :
         {kModePlanar, kModeDc, seed, int{site_.left.mode}, int{site_.above.mode}, int{site_.hint.mode}}) {
      try_mode(mode);
    }
    if (predictors_.best().estimate < kLeastBitsForAngles || is_too_large(32)) return;
    const int stride = part_.plane.guide_count == 0 ? scope_.settings.angle_stride : 4 * scope_.settings.angle_stride;
    for (int mode = 0; mode < kAngles; mode += stride) try_mode(mode);
    for (int gap = std::min(stride / 2, 4); gap > 0; gap /= 2) {
      for (const Candidate& leader : Shortlist(predictors_)) {
        const int mode = leader.predictor.mode;
        if (mode >= kAngles) continue;
        try_mode((mode + gap) % kAngles);
        try_mode((mode + kAngles - gap) % kAngles);
      }
    }
  }

  void sieve_graphs() {
    int count = 0;
    for (const Candidate& candidate : predictors_) {
      if (count++ == scope_.settings.predictors ||
          candidate.estimate > predictors_.best().estimate * (1 + 2 * scope_.settings.tolerance) + 2)
        break;
      sieve_graphs(candidate, count == 1);
    }
  }

  // Changes one axis at a time, from the best graph so far.
  void sieve_graphs(Candidate candidate, bool weighted) {
    if (candidate.is_quiet) return finalists_.offer(candidate);
    const PathOffer offer = predictor_.offer_paths(candidate.predictor, load_residual(candidate.predictor));
    Candidate best;
    const auto consider = [&](const BlockGraph& graph) {
      candidate.graph = graph;
      candidate.estimate = kSideWeight * (candidate.side_bits + graph_bits(candidate.predictor.mode, offer, graph)) +
                           residual_.estimate(offer.path(0, graph[0]), offer.path(1, graph[1]));
      finalists_.offer(candidate);
      if (candidate.estimate < best.estimate) best = candidate;
    };
    consider({});
    if (best.estimate - kSideWeight * candidate.side_bits < kLeastBitsForGraphs) return;
    for (int axis = 0; axis < 2; ++axis) {
      for (const Loop loop : {Loop::kAtStart, Loop::kAtEnd}) {
        if (loop == Loop::kAtEnd && candidate.predictor.mode != kModeInter && scope_.settings.skips_unlikely) continue;
        BlockGraph graph = best.graph;
        graph[axis].loop = loop;
        consider(graph);
      }
    }
    for (int axis = 0; axis < 2 && weighted; ++axis) {
      for (const Weighting weighting : {Weighting::kPredicted, Weighting::kShared}) {
        if (!offer.has(axis, weighting) ||
            offer.weighted(axis, weighting).nodes > scope_.settings.longest_weighted_path)
          continue;
        BlockGraph graph = best.graph;
        graph[axis].weighting = weighting;
        consider(graph);
      }
    }
  }

  // The three modes of one of Verdoja and Grangetto's set-ups.
  void offer_paper_modes() {
    const gfc_toolset toolset = scope_.settings.toolset;
    const bool predicts_samples = toolset == GFC_TOOLSET_IP_ADST || toolset == GFC_TOOLSET_IP_GWP_GGFT;
    const bool predicts_weights = toolset == GFC_TOOLSET_GWP_GFT || toolset == GFC_TOOLSET_IP_GWP_GGFT;
    finalists_ = Shortlist(3);
    finalists_.offer({{kModeDc}, {}, predictor_bits({kModeDc}), 0});
    for (int along = 0; along < 2 && toolset != GFC_TOOLSET_DCT8; ++along) {
      const int direction = along == 0 ? kModeHorizontal : kModeVertical;
      const Predictor predictor{predicts_samples ? direction : kModeDc};
      BlockGraph graph;
      if (predicts_samples) graph[along].loop = Loop::kUnitAtStart;
      if (predicts_weights) graph[1 - along].weighting = Weighting::kPredicted;
      finalists_.offer({predictor, graph, predictor_bits(predictor), 0});
    }
  }

  BlockChoice choose_finalist(BlockMatrix& levels) {
    BlockChoice best{{}, std::numeric_limits<float>::infinity()};
    PathOffer best_offer;
    const Scratch<LevelSearch> level_search(part_, site_);
    for (const Candidate& finalist : finalists_) {
      if (finalist.estimate > finalists_.best().estimate * (1 + scope_.settings.tolerance) + 2) break;
      Block block{finalist.predictor, false, {}};
      const ConstSamples prediction = load_residual(block.predictor);

      const auto flag_bits = [&] {
        return bits_of([&](BinCounter& c) { code_coded(c, part_, site_, block.predictor, block.coded); });
      };
      if (const float cost = finalist.side_bits + flag_bits() + residual_.uncoded_cost(); cost < best.cost)
        best = {block, cost};

      if (finalist.is_quiet || best.cost < finalist.side_bits + kLeastBitsForLevels) continue;

      const PathOffer offer = predictor_.offer_paths(block.predictor, prediction);
      block.coded = true;
      block.graph = finalist.graph;
      for (int axis = 0; axis < 2; ++axis) {
        if (!offer.has(axis, block.graph[axis].weighting)) block.graph[axis].weighting = Weighting::kUniform;
      }
      const float* coefficients = residual_.transform(offer.path(0, block.graph[0]), offer.path(1, block.graph[1]));
      const Scratch<BlockMatrix> trial;
      const float cost =
          finalist.side_bits + residual_.cost_of_zeros() + flag_bits() +
          graph_bits(block.predictor.mode, offer, block.graph) +
          level_search->choose(scope_.quantiser, coefficients, scope_.settings.trellis_passes, block, *trial);
      if (cost >= best.cost) continue;
      best = {block, cost};
      best_offer = offer;
      std::copy_n(trial->values, levels_in_use(size_, block), levels.values);
    }
    reconstruct_block(part_, site_.rect, best.block, predict(best.block.predictor), best_offer, levels);
    return best;
  }

  const SearchScope& scope_;
  const Part& part_;
  const Site& site_;
  Size size_;
  ConstSamples source_;
  BlockPredictor predictor_;
  Residual residual_;
  std::bitset<kModeUnknown> tried_;
  Shortlist predictors_;
  Shortlist finalists_;
  std::optional<Predictor> loaded_;
  std::optional<Predictor> predicted_;
  ConstSamples prediction_;
  BlockSamples storage_;
};

}  // namespace

SearchScope SearchScope::at(const Rect& block) const {
  if (sensitivity == nullptr) return *this;
  const float step = static_cast<float>(part.plane.step_at(block.x, block.y)) / 16;
  return {part, source, settings, {step, quantiser.lambda / mean_over(*sensitivity, block), quantiser.bands}};
}

BlockChoice search_block(const SearchScope& scope, const Site& site, const Block* earlier, int seed,
                         BlockMatrix& levels) {
  return Scratch<BlockSearch>(scope.at(site.rect), site)->run(earlier, seed, levels);
}

}  // namespace gfc

#include "tools/views/enc/disparity_search.h"

#include <cmath>
#include <map>

#include "kernels/enc/search_kernels.h"
#include "tools/views/enc/block_matching.h"
#include "tools/views/enc/field_search.h"

namespace gfc {
namespace {

// The most disparities that are spread over the range where there is no map to inherit.
constexpr int kProbes = 128;
constexpr float kLeastRefinedBits = 50;
// The filters take out most of a change in brightness, and can lean on the views of one side.
constexpr float kMeanDiscount = 0.7F;
constexpr float kOneSidedShare = 0.8F;
// A ragged map costs later views too, and part of its gain is only noise.
// It also costs time, as each run of cells is warped on its own.
constexpr float kMapBitWeight = 2.1F;
constexpr MapCost kHastyMapCost{3, 2};

constexpr size_t kMatchedViews = 4;

int reach_of(const std::array<int, 2>& baseline) { return std::max({std::abs(baseline[0]), std::abs(baseline[1]), 1}); }

// Near enough to warp_along for a search, and much faster.
void warp_tiles(const SamplePlane& from, const Transfer& transfer, const Rect& rect, int disparity, Samples out) {
  const int side = transfer.tile_side();
  for (int y = 0; y < rect.height; y += side) {
    for (int x = 0; x < rect.width; x += side) {
      const Rect tile = Rect{rect.x + x, rect.y + y, side, side}.clipped_to(rect);
      const auto [dx, dy] = transfer.move(tile, disparity).displacement;
      warp_block(from, tile, dx, dy, out.at(x, y));
    }
  }
}

// Grows a list of disparities for one superblock, from coarse to fine.
class RootSearch {
 public:
  RootSearch(const SamplePlane& source, std::span<const MatchedView> views, const DisparityGoal& goal,
             const ResidualCost& cost, const LabelMap& map, const Rect& root)
      : source_(source),
        views_(views),
        shift_(goal.shift),
        refined_(goal.settings.refined_disparities),
        cost_(cost),
        rival_(goal.rival),
        map_(map),
        cells_(root.clipped_to(map.labels.bounds())),
        rect_{cells_.x * kCell, cells_.y * kCell, cells_.width * kCell, cells_.height * kCell} {
    // Cameras stand anywhere, so any one of them may be alone in seeing a cell.
    if (views.size() > 1 && (views.size() == 2 || views[0].parallax.transfer)) {
      for (size_t a = 0; a < views.size(); ++a) sides_.emplace_back(a, a);
      return;
    }
    // Pairs of views that lie on one side, from which an edge is not hidden.
    for (size_t a = 0; a < views.size(); ++a) {
      for (size_t b = a + 1; b < views.size(); ++b) {
        const auto& [p, q] = std::pair(views[a].parallax.baseline, views[b].parallax.baseline);
        if (int64_t{p[0]} * q[0] + int64_t{p[1]} * q[1] >= 0 && sides_.size() < 4) sides_.emplace_back(a, b);
      }
    }
  }

  const RootOptions& run(DisparityRange range) {
    const int per_pixel = (1 << (kDisparityBits + kBaselineBits)) / reach_of(views_[0].parallax.baseline);
    const int probes = map_.inherited() != nullptr ? refined_ + refined_ / 2 : kProbes;
    int gap = std::max({per_pixel, (range.high - range.low) / probes, 1 << shift_});
    if (map_.inherited() != nullptr) {
      for_each_run(*map_.inherited(), cells_, [&](const Rect& rect, int disparity) { warp(rect, disparity); });
      options_.inherited = measure();
      add_commonest(*map_.inherited(), cells_, refined_ + 1);
    }
    if (cells_.x > 0) add_commonest(map_.labels, {cells_.x - 1, cells_.y, 1, cells_.height}, 2);
    if (cells_.y > 0) add_commonest(map_.labels, {cells_.x, cells_.y - 1, cells_.width, 1}, 2);
    for (int disparity = range.low; disparity <= range.high && probes > 1; disparity += gap) add(disparity);
    for (gap = 1 << floor_log2(std::max(gap - 1, 1 << shift_)); gap >= 1 << shift_; gap /= 2) {
      for (const int winner : winners()) {
        add(winner - gap);
        add(winner + gap);
      }
    }
    return options_;
  }

 private:
  void warp(const Rect& rect, int disparity) {
    for (size_t v = 0; v < views_.size(); ++v) {
      const auto& [luma, parallax] = views_[v];
      const Samples out = warped(v).at(rect.x - rect_.x, rect.y - rect_.y);
      if (parallax.transfer) {
        warp_tiles(*luma, *parallax.transfer, rect, disparity, out);
      } else {
        warp_block(*luma, rect, parallax.displacement(disparity, 0), parallax.displacement(disparity, 1), out);
      }
    }
  }

  Samples warped(size_t view) { return warped_[view].rows(kSuperblock); }

  CellCosts measure() {
    const Size size{rect_.width, rect_.height};
    const auto errors_of = [&](ConstSamples a, ConstSamples b) {
      CellCosts::Cells errors{};
      search_kernels().cell_errors(a, b, source_.at(rect_.x, rect_.y), kMeanDiscount,
                                   {errors[0].data(), CellCosts::kSide}, size);
      return errors;
    };
    CellCosts::Cells one_sided;
    for (size_t i = 0; i < sides_.size(); ++i) {
      const CellCosts::Cells side = errors_of(warped(sides_[i].first), warped(sides_[i].second));
      for (int y = 0; y < CellCosts::kSide; ++y) {
        for (int x = 0; x < CellCosts::kSide; ++x)
          one_sided[y][x] = i == 0 ? side[y][x] : std::min(one_sided[y][x], side[y][x]);
      }
    }
    if (views_.size() > 2) {
      search_kernels().average(warped(0), warped(2), warped(2), size);
      search_kernels().average(warped(1), warped(views_.size() == 4 ? 3 : 0), warped(1), size);
    }
    CellCosts::Cells errors = errors_of(warped(views_.size() > 2 ? 2 : 0), warped(views_.size() > 1 ? 1 : 0));
    if (sides_.empty()) one_sided = errors;

    for (int y = 0; y < CellCosts::kSide; ++y) {
      for (int x = 0; x < CellCosts::kSide; ++x) {
        errors[y][x] = (1 - kOneSidedShare) * cost_.of_cell(errors[y][x]) +
                       kOneSidedShare * cost_.of_cell(std::min(errors[y][x], one_sided[y][x]));
      }
    }
    if (rival_ != nullptr) cost_.discount_rival(*rival_, cells_, errors);
    return CellCosts(errors);
  }

  void add(int wish) {
    const int disparity = round_shift(wish, shift_) * (1 << shift_);
    if (std::abs(disparity) > kMaxDisparity || std::ranges::count(options_.labels, disparity, &LabelOption::value) != 0)
      return;
    warp(rect_, disparity);
    options_.labels.push_back({disparity, measure()});
  }

  void add_commonest(const Labels& labels, const Rect& cells, size_t count) {
    std::map<int, float> votes;
    for_each_run(labels, cells, [&](const Rect& rect, int value) {
      votes[round_shift(value, shift_) * (1 << shift_)] += static_cast<float>(rect.area());
    });
    for (const int value : most_voted(votes, count)) add(value);
  }

  // The disparities that are best for some 8x8 samples, where there is enough cost left to be worth refining.
  std::vector<int> winners() const {
    std::map<int, float> votes;
    for (int y = 0; y < cells_.height; y += 2) {
      for (int x = 0; x < cells_.width; x += 2) {
        std::pair<float, int> best{options_.labels[0].costs.over({x, y, 2, 2}), options_.labels[0].value};
        for (const LabelOption& option : options_.labels)
          best = std::min(best, {option.costs.over({x, y, 2, 2}), option.value});
        votes[best.second] += best.first;
      }
    }
    std::erase_if(votes, [](const auto& vote) { return vote.second < kLeastRefinedBits; });
    return most_voted(votes, map_.inherited() != nullptr ? refined_ : std::max(2 * refined_, 2));
  }

  const SamplePlane& source_;
  std::span<const MatchedView> views_;
  int shift_;
  int refined_;
  const ResidualCost& cost_;
  const Plane<float>* rival_;
  const LabelMap& map_;
  Rect cells_;
  Rect rect_;
  std::vector<std::pair<size_t, size_t>> sides_;
  BlockSamples warped_[kMatchedViews];
  RootOptions options_;
};

}  // namespace

int choose_disparity_shift(const std::array<int, 2>& nearest_baseline, double lambda) {
  // In pixels at the nearest view; measured.
  const double pixels = 0.07 * std::pow(lambda / (4.0 * kSampleUnit * kSampleUnit), 0.15);
  const double disparity = pixels * (1 << (kDisparityBits + kBaselineBits)) / reach_of(nearest_baseline);
  return std::clamp(static_cast<int>(std::lround(std::log2(disparity))), 0, 7);
}

LabelScript search_disparities(const SamplePlane& source, std::span<const MatchedView> views, const DisparityGoal& goal,
                               Model& model, LabelMap& map) {
  const ResidualCost cost(goal.lambda);
  const MapCost map_cost =
      goal.settings.is_hasty ? kHastyMapCost : MapCost{kMapBitWeight, goal.settings.least_map_side};
  LabelScript script;
  const int64_t parallax = int64_t{goal.range.high - goal.range.low} * reach_of(views[0].parallax.baseline);
  const bool inherits_all =
      map.inherited() != nullptr && parallax >> (kDisparityBits + kBaselineBits) < goal.settings.trusted_parallax;
  map.for_each_root([&](const Rect& root) {
    if (inherits_all) {
      script.splits.push_back(Split::kNone);
      map.apply(root, script.leaves.emplace_back(LabelLeaf{LabelSource::kInherited, 0}));
      return;
    }
    RootSearch search(source, views.first(std::min<size_t>(views.size(), goal.settings.matched_views)), goal, cost, map,
                      root);
    search_labels(map, model, root, search.run(goal.range), map_cost, script);
  });
  return script;
}

FieldScript search_disparity_fields(const SamplePlane& source, std::span<const MatchedView> views,
                                    const DisparityGoal& goal, const Labels& inherited, Model& model) {
  const Rect cells = cells_of(source.bounds());
  constexpr int kCells = kMatchedSide / kCell;
  Labels matches(ceil_div(cells.width, kCells), ceil_div(cells.height, kCells));
  // A search with plain labels gives the fields their start.
  LabelMap plain = LabelMap::of_disparities(cells, inherited.empty() ? nullptr : &inherited, goal.shift);
  DisparityGoal keen = goal;
  keen.lambda /= 2;
  search_disparities(source, views, keen, model, plain);
  for (int y = 0; y < matches.height(); ++y) {
    for (int x = 0; x < matches.width(); ++x)
      matches[y][x] =
          plain.labels[std::min(y * kCells + 1, cells.height - 1)][std::min(x * kCells + 1, cells.width - 1)];
  }
  const auto moved = [](const MatchedView& view) {
    return MovedPlane{view.luma, [parallax = view.parallax](int disparity) {
                        return Vector{parallax.displacement(disparity, 0), parallax.displacement(disparity, 1)};
                      }};
  };
  const auto [across, down] = views[0].parallax.baseline;
  constexpr float kUnit = 1.0F / (1 << (kDisparityBits + kBaselineBits - 5));
  const FieldProblem problem{source,
                             moved(views[0]),
                             views.size() > 1 ? moved(views[1]) : MovedPlane{},
                             goal.lambda,
                             {kUnit * static_cast<float>(across), kUnit * static_cast<float>(down)},
                             goal.rival,
                             &matches,
                             field_rounds(goal.settings)};
  const Labels zeros(cells.width, cells.height);
  FieldMap map(FieldMap::kDisparities, inherited.empty() ? zeros : inherited, goal.shift);
  return search_fields(problem, model, map);
}

}  // namespace gfc

#include "tools/views/enc/field_search.h"

#include "kernels/enc/search_kernels.h"
#include "tools/views/enc/block_matching.h"
#include "tools/views/enc/field_fit.h"
#include "tools/views/enc/tree_search.h"
#include "tools/views/label_map.h"

namespace gfc {
namespace {

// A ragged map costs later views too, and part of its gain is only noise.
constexpr MapCost kMapCost{3.8F, 1};
// The filters take out part of a change in brightness, and can lean on one reference.
constexpr float kMeanDiscount = 0.4F;
constexpr float kOneSidedShare = 0.85F;
// What costs fewer bits is not worth a search, or a fit.
constexpr float kLeastSearchedBits = 12;
constexpr float kLeastFittedBits = 30;
constexpr size_t kMostFittedRegions = 6;
constexpr int kLeastSlopedCells = 16;
constexpr int kSide = CellCosts::kSide;

struct Option {
  Field field;
  CellCosts costs;
};

// The cells that one field covers.
struct Region {
  Field field;
  CellMask cells{};
  float bits = 0;
};

class RootSearch {
 public:
  RootSearch(const FieldProblem& problem, Model& model, FieldMap& map, const Rect& root)
      : problem_(problem),
        cost_(problem.lambda),
        model_(model),
        map_(map),
        root_(root),
        cells_(root.clipped_to(map.bounds())),
        rect_{cells_.x * kCell, cells_.y * kCell, cells_.width * kCell, cells_.height * kCell},
        labels_(Labels::unset(cells_.width, cells_.height)) {
    for (auto& row : least_) row.fill(kUnaffordable);
  }

  void run(FieldScript& script) {
    gather_options();
    const FieldMap::State start = map_.state;
    for (int round = 0; round < problem_.rounds; ++round) {
      const size_t known = options_.size();
      FieldScript trial;
      search_tree(trial);
      map_.state = start;
      for (const Region& region : regions_of(trial)) refit(region);
      if (options_.size() == known) break;
    }
    search_tree(script);
  }

 private:
  void gather_options() {
    add({});
    if (options_[0].costs.over(root_) < kLeastSearchedBits) return;
    for (int i = 0; i < cells_.height && cells_.x > 0; i += 4) add(map_.field_at(cells_.x - 1, cells_.y + i));
    for (int i = 0; i < cells_.width && cells_.y > 0; i += 4) add(map_.field_at(cells_.x + i, cells_.y - 1));
    for (const Field& field : map_.state) add(field);
    std::map<int, float> votes;
    for_each_run(map_.inherited(), cells_,
                 [&](const Rect& rect, int label) { votes[label] += static_cast<float>(rect.area()); });
    for (const int label : most_voted(votes, 3)) add_flat(label);
    add_flat(0);
    if (problem_.matches == nullptr) return;
    const Labels& matches = *problem_.matches;
    constexpr int kCells = kMatchedSide / kCell;
    for (int y = cells_.y; y < cells_.bottom(); y += kCells) {
      for (int x = cells_.x; x < cells_.right(); x += kCells) add_flat(matches[y / kCells][x / kCells]);
    }
    for (const Field& field : fit_to_matches(matches, cells_, map_)) add(field);
  }

  void add_flat(int label) {
    Field field{vector_of(label), {}, false};
    for (int& part : field.base) part = round_shift(part, map_.shift()) * (1 << map_.shift());
    add(field);
  }

  // Leaves the field's samples in `moved_`, unless it was known.
  bool add(const Field& field) {
    if (std::ranges::count(options_, field, &Option::field) != 0) return false;
    for (int part = 0; part < 2; ++part) {
      if (std::abs(field.base[part] + field.rise(part, root_)) > kMaxVector / 2) return false;
    }
    warp(field, true);
    const CellCosts::Cells costs = measure();
    for (int y = 0; y < kSide; ++y) {
      for (int x = 0; x < kSide; ++x) least_[y][x] = std::min(least_[y][x], costs[y][x]);
    }
    options_.push_back({field, CellCosts(costs)});
    return true;
  }

  void warp(const Field& field, bool with_partner) {
    field.paint(cells_, map_.inherited(), labels_.at(0, 0));
    for_each_run(labels_, labels_.bounds(), [&](const Rect& part, int label) {
      const Rect rect{rect_.x + part.x, rect_.y + part.y, part.width, part.height};
      const auto warp_one = [&](const MovedPlane& plane, BlockSamples& out) {
        const auto [dx, dy] = plane.displacement(label);
        warp_block(*plane.luma, rect, dx, dy, out.rows(kSuperblock).at(part.x, part.y));
      };
      warp_one(problem_.moved, moved_);
      if (with_partner && problem_.partner.displacement) warp_one(problem_.partner, partner_);
    });
  }

  CellCosts::Cells measure() {
    const ConstSamples moved = moved_.rows(kSuperblock);
    const auto costs_with = [&](ConstSamples other) {
      CellCosts::Cells costs{};
      search_kernels().cell_errors(moved, other, problem_.source.at(rect_.x, rect_.y), kMeanDiscount,
                                   {costs[0].data(), kSide}, {rect_.width, rect_.height});
      for (auto& row : costs) {
        for (float& cost : row) cost = cost_.of_cell(cost);
      }
      return costs;
    };
    CellCosts::Cells costs = costs_with(moved);
    if (const MovedPlane& partner = problem_.partner; partner.luma != nullptr) {
      const CellCosts::Cells mixed =
          costs_with(partner.displacement ? partner_.rows(kSuperblock) : partner.luma->at(rect_.x, rect_.y));
      for (int y = 0; y < kSide; ++y) {
        for (int x = 0; x < kSide; ++x)
          costs[y][x] = kOneSidedShare * std::min(costs[y][x], mixed[y][x]) + (1 - kOneSidedShare) * mixed[y][x];
      }
    }
    if (problem_.rival != nullptr) cost_.discount_rival(*problem_.rival, cells_, costs);
    return costs;
  }

  float choose(const Rect& rect, Field& best) const {
    const FieldMap::Candidates list = map_.candidates(rect);
    float best_cost = kUnaffordable;
    const auto consider = [&](const Field& field, float cost) {
      if (cost >= best_cost) return;
      cost += kMapCost.bit_weight * bits_of([&](BinCounter& c) { map_.code_leaf(c, model_, rect, list, field); });
      if (cost >= best_cost) return;
      best_cost = cost;
      best = field;
    };
    // Of those that must be sent, only the closest of each kind.
    std::array<std::pair<float, const Field*>, 4> closest;
    closest.fill({kUnaffordable, nullptr});
    const std::span known(list.fields.data(), list.count);
    for (const Option& option : options_) {
      const float cost = option.costs.over(rect);
      if (cost >= best_cost) continue;
      auto& rival = closest[(option.field.is_flat() ? 0 : 2) + (option.field.is_relative ? 1 : 0)];
      if (std::ranges::find(known, option.field) != known.end()) {
        consider(option.field, cost);
      } else if (cost < rival.first) {
        rival = {cost, &option.field};
      }
    }
    constexpr float kLeastSentBits = 4;
    for (const auto& [cost, field] : closest) {
      if (cost + kLeastSentBits * kMapCost.bit_weight < best_cost) consider(*field, cost);
    }
    return best_cost;
  }

  void search_tree(FieldScript& script) {
    const CellCosts floor(least_);
    const auto choose_leaf = [&](const Rect& rect, Field& best) { return choose(rect, best); };
    TreeSearch(map_, model_, floor, kMapCost, choose_leaf, script).search(root_);
  }

  // The dearest first. The root and its quarters follow, each with its best field, so that leaves may grow together.
  std::vector<Region> regions_of(const FieldScript& script) const {
    std::vector<Region> regions;
    const auto cover = [&](Region& region, const Rect& rect) {
      const Rect inside = rect.clipped_to(cells_);
      for (int y = inside.y; y < inside.bottom(); ++y)
        region.cells[y - root_.y] |= ((1U << inside.width) - 1) << (inside.x - root_.x);
      region.bits += std::ranges::find(options_, region.field, &Option::field)->costs.over(rect);
    };
    auto split = script.splits.begin();
    auto leaf = script.leaves.begin();
    const auto walk = [&](const auto& self, const Rect& rect) -> void {
      const Split chosen = *split++;
      map_.for_each_child(rect, chosen, [&](const Rect& child) {
        if (chosen == Split::kQuad) return self(self, child);
        const auto region = std::ranges::find(regions, *leaf, &Region::field);
        cover(region != regions.end() ? *region : regions.emplace_back(Region{*leaf}), child);
        ++leaf;
      });
    };
    walk(walk, root_);
    std::ranges::stable_sort(regions, std::greater(), &Region::bits);
    regions.resize(std::min(regions.size(), kMostFittedRegions));
    const auto add_square = [&](const Rect& rect) {
      const auto cost = [&](const Option& option) { return option.costs.over(rect); };
      cover(regions.emplace_back(Region{std::ranges::min_element(options_, {}, cost)->field}), rect);
    };
    if (script.leaves.size() > 1) add_square(root_);
    if (script.leaves.size() > 4) map_.for_each_child(root_, Split::kQuad, add_square);
    return regions;
  }

  void refit(const Region& region) {
    if (region.bits < kLeastFittedBits) return;
    if (!fitter_) fitter_.emplace(problem_.source, cells_, problem_.direction, cost_, map_);
    warp(region.field, false);
    fitter_->measure(moved_.rows(kSuperblock), region.cells);
    add(fitter_->fit(region.field, false));
    int cells = 0;
    for (const uint32_t row : region.cells) cells += std::popcount(row);
    if (cells < kLeastSlopedCells) return;
    const Field tilted = fitter_->fit(region.field, true);
    if (add(tilted)) {
      fitter_->measure(moved_.rows(kSuperblock), region.cells);
      add(fitter_->fit(tilted, true));
    }
    if (tilted.is_relative) add(fitter_->made_absolute(tilted, region.cells));
  }

  const FieldProblem& problem_;
  ResidualCost cost_;
  Model& model_;
  FieldMap& map_;
  Rect root_;
  Rect cells_;
  Rect rect_;
  Labels labels_;
  BlockSamples moved_;
  BlockSamples partner_;
  std::vector<Option> options_;
  CellCosts::Cells least_;
  std::optional<FieldFitter> fitter_;
};

}  // namespace

FieldScript search_fields(const FieldProblem& problem, Model& model, FieldMap& map) {
  FieldScript script;
  map.for_each_root([&](const Rect& root) { std::make_unique<RootSearch>(problem, model, map, root)->run(script); });
  return script;
}

}  // namespace gfc

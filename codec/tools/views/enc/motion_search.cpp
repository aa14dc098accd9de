#include "tools/views/enc/motion_search.h"

#include "kernels/enc/search_kernels.h"
#include "tools/views/enc/block_matching.h"
#include "tools/views/enc/label_search.h"

namespace gfc {
namespace {

// Eighths of a sample.
constexpr int kVectorShift = 2;
constexpr size_t kMostMaps = 2;
// As in the search for disparities.
constexpr MapCost kMapCost{2.2F, 1};
constexpr float kMeanDiscount = 0.4F;
constexpr float kOneSidedShare = 0.7F;
// In bits. Part of what a second map seems to save is only noise.
constexpr float kLeastSavingPerLeaf = 8;

// Luma planes that cameras and disparities have warped into the view. Vectors move these, which is nearly the same.
struct MotionProblem {
  const SamplePlane& source;
  const SamplePlane& moved;
  const SamplePlane* partner;  // Will be mixed with it. May be null.
  std::array<int, 2> elapsed;  // The partner moves along as the second is to the first.
  double lambda;
};

// Gathers the vectors that one superblock may choose from.
class RootSearch {
 public:
  RootSearch(const MotionProblem& problem, const LabelMap& map, const Rect& root)
      : problem_(problem),
        cost_(problem.lambda),
        map_(map),
        root_(root),
        cells_(root.clipped_to(map.labels.bounds())),
        rect_{cells_.x * kCell, cells_.y * kCell, cells_.width * kCell, cells_.height * kCell} {}

  const RootOptions& run(const Plane<Vector>& blocks) {
    for_each_run(*map_.inherited(), cells_, [&](const Rect& rect, int label) { warp(rect, label); });
    options_.inherited = measure();
    add({});
    add_commonest(*map_.inherited(), cells_);
    if (cells_.x > 0) add_commonest(map_.labels, {cells_.x - 1, cells_.y, 1, cells_.height});
    if (cells_.y > 0) add_commonest(map_.labels, {cells_.x, cells_.y - 1, cells_.width, 1});
    for (int y = rect_.y; y < rect_.bottom(); y += kMatchedSide) {
      for (int x = rect_.x; x < rect_.right(); x += kMatchedSide) add(blocks[y / kMatchedSide][x / kMatchedSide]);
    }
    refine();
    return options_;
  }

 private:
  void warp(const Rect& rect, int label) {
    const auto warp_one = [&](const SamplePlane& from, const Vector& vector, BlockSamples& out) {
      warp_block(from, rect, vector[0], vector[1], out.rows(kSuperblock).at(rect.x - rect_.x, rect.y - rect_.y));
    };
    warp_one(problem_.moved, vector_of(label), moved_);
    if (problem_.partner != nullptr)
      warp_one(*problem_.partner, vector_of(scaled_vector(label, problem_.elapsed[0], problem_.elapsed[1])), partner_);
  }

  CellCosts measure() {
    const auto costs_of = [&](BlockSamples& a, BlockSamples& b) {
      CellCosts::Cells costs{};
      search_kernels().cell_errors(a.rows(kSuperblock), b.rows(kSuperblock), problem_.source.at(rect_.x, rect_.y),
                                   kMeanDiscount, {costs[0].data(), CellCosts::kSide}, {rect_.width, rect_.height});
      for (auto& row : costs) {
        for (float& cost : row) cost = cost_.of_cell(cost);
      }
      return costs;
    };
    CellCosts::Cells costs = costs_of(moved_, moved_);
    if (problem_.partner == nullptr) return CellCosts(costs);
    const CellCosts::Cells mixed = costs_of(moved_, partner_);
    for (int y = 0; y < CellCosts::kSide; ++y) {
      for (int x = 0; x < CellCosts::kSide; ++x) {
        float& cost = costs[y][x];
        cost = kOneSidedShare * std::min(cost, mixed[y][x]) + (1 - kOneSidedShare) * mixed[y][x];
      }
    }
    return CellCosts(costs);
  }

  void add(Vector vector) {
    for (int& part : vector) {
      part = round_shift(part, kVectorShift) * (1 << kVectorShift);
      if (std::abs(part) > kMaxVector) return;
    }
    const int label = label_of(vector);
    if (std::ranges::count(options_.labels, label, &LabelOption::value) != 0) return;
    warp(rect_, label);
    options_.labels.push_back({label, measure()});
  }

  void add_commonest(const Labels& labels, const Rect& cells) {
    std::map<int, float> votes;
    for_each_run(labels, cells, [&](const Rect& rect, int label) { votes[label] += static_cast<float>(rect.area()); });
    for (const int label : most_voted(votes, 3)) add(vector_of(label));
  }

  // Blocks were matched alone and with no partner, so the best vector for them all may lie beside theirs.
  void refine() {
    const auto cost_of = [&](const LabelOption& option) { return option.costs.over(root_); };
    const auto [x, y] = vector_of(std::ranges::min_element(options_.labels, {}, cost_of)->value);
    const int step = 1 << kVectorShift;
    for (const Vector& beside : {Vector{x - step, y}, {x + step, y}, {x, y - step}, {x, y + step}}) add(beside);
  }

  const MotionProblem& problem_;
  ResidualCost cost_;
  const LabelMap& map_;
  Rect root_;
  Rect cells_;
  Rect rect_;
  BlockSamples moved_;
  BlockSamples partner_;
  RootOptions options_;
};

// Labels the whole map. Returns the bits that it saves over keeping the inherited vectors.
float search_vectors(const MotionProblem& problem, Model& model, LabelMap& map, LabelScript& script) {
  const Plane<Vector> blocks = match_blocks(problem.source, problem.moved, kVectorShift, problem.lambda);
  float saving = 0;
  map.for_each_root([&](const Rect& root) {
    RootSearch search(problem, map, root);
    const RootOptions& options = search.run(blocks);
    saving += options.inherited.over(root) - search_labels(map, model, root, options, kMapCost, script);
  });
  return saving;
}

SamplePlane warped(const SamplePlane& from, const Flow& flow, int shift_x = 0, int shift_y = 0) {
  SamplePlane plane = SamplePlane::unset(from.width(), from.height(), kMargin);
  warp_along(flow, from, shift_x, shift_y, plane);
  return plane;
}

}  // namespace

MotionScript search_motion(const ViewTask& task, const Labels& disparities, Model& model,
                           std::vector<Labels>& vectors) {
  const std::vector<Reference>& references = task.references.list;
  const auto luma_of = [&](size_t r, const Labels* its_vectors) {
    return warped(references[r].view->picture.planes[0],
                  flow_of(references[r].cameras->there, disparities, its_vectors));
  };
  MotionScript script{kVectorShift, {}};
  for (size_t r = 0; r < std::min(references.size(), kMostMaps); ++r) {
    const SamplePlane moved = luma_of(r, nullptr);
    MotionProblem problem{task.source[0], moved, nullptr, {1, 0}, task.goals[0].lambda};
    SamplePlane partner;
    if (r > 0) {
      partner = luma_of(0, vectors.data());
    } else if (references.size() > 1 && references[0].elapsed != 0) {
      partner = luma_of(1, nullptr);
      problem.elapsed = {references[0].elapsed, references[1].elapsed};
    }
    if (!partner.empty()) problem.partner = &partner;
    const Labels inherited = inherit_vectors(references, vectors, disparities.bounds());
    LabelMap map = LabelMap::of_vectors(inherited, kVectorShift);
    LabelScript choices;
    const float saving = search_vectors(problem, model, map, choices);
    if (r > 0 && saving < kLeastSavingPerLeaf * static_cast<float>(choices.leaves.size())) break;
    script.maps.push_back(std::move(choices));
    vectors.push_back(std::move(map.labels));
  }
  while (vectors.size() < references.size())
    vectors.push_back(inherit_vectors(references, vectors, disparities.bounds()));
  return script;
}

void align_along_flows(ViewTask& task, std::span<const DisparityRun> runs, double lambda, ThreadPool& pool) {
  const ImageFormat& format = task.format;
  const Rect cells = cells_of(task.source[0].bounds());
  Labels disparities(cells.width, cells.height);
  for (const auto& [rect, disparity] : runs) disparities.fill(cells_of(rect), disparity);
  pool.parallel_for(static_cast<int>(task.dependants.size()), [&](int i) {
    auto& [picture, parallax] = task.dependants[i];
    Flow flow = flow_of(*parallax.transfer, disparities, nullptr);
    if (task.has_motion) {
      const Labels still(cells.width, cells.height);
      LabelMap map = LabelMap::of_vectors(still, kVectorShift);
      Model model = initial_model();
      LabelScript script;
      search_vectors({task.source[0], warped(picture[0], flow), nullptr, {}, lambda / 2}, model, map, script);
      flow = flow_of(*parallax.transfer, disparities, &map.labels);
    }
    for (int c = 0; c < format.colour_channels(); ++c)
      picture[c] = warped(picture[c], flow, format.shift_x(c), format.shift_y(c));
  });
}

}  // namespace gfc

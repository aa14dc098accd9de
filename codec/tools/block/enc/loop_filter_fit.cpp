#include "tools/block/enc/loop_filter_fit.h"

#include <limits>

#include "entropy/enc/bin_writer.h"
#include "tools/block/enc/least_squares.h"

namespace gfc {
namespace {

constexpr double kCheapestFilterBits = 50;

// Classes that share a filter.
struct Group {
  Moments moments;
  std::vector<int> classes;
  Eigen::VectorXd filter;  // The best, before rounding.
};

std::vector<Moments> measure_band(const PlaneState& plane, const SamplePlane& source, const std::vector<int>& taps,
                                  const LoopFit& fit, int top, int bottom) {
  const auto count = static_cast<int>(taps.size());
  const int width = source.width();
  std::vector<MomentSums> sums;
  sums.reserve(kFilterClasses);
  for (int c = 0; c < fit.class_count(); ++c) sums.emplace_back(count + 1);
  LoopFeatures features(plane);
  SamplePlane rows = SamplePlane::unset(width, kCell * count);
  const SamplePlane zeros(width, 1);
  std::vector<Difference> terms(count + 1);
  for (int i = 0; i < count; ++i) terms[i] = {rows.at(0, kCell * i), {zeros[0], 0}};
  std::vector<int16_t> classes(width);

  for (int y = top; y < bottom; y += kCell * fit.sparsity) {
    if (fit.classifies) features.classify(y, classes);
    for (int i = 0; i < count; ++i) features.compute(taps[i], y, rows.at(0, kCell * i));
    terms.back() = {source.at(0, y), plane.samples.at(0, y)};
    for (int x = 0, end = 0; x < width; x = end) {
      while (end < std::min(x + kSuperblock, width) && classes[end] == classes[x]) end += kCell;
      sums[classes[x]].add(terms, {x, 0, end - x, kCell}, static_cast<float>(fit.sparsity));
    }
  }
  std::vector<Moments> moments;
  moments.reserve(sums.size());
  for (MomentSums& sum : sums) moments.push_back(sum.finish());
  return moments;
}

std::vector<Group> measure_classes(const PlaneState& plane, const SamplePlane& source, const std::vector<int>& taps,
                                   const LoopFit& fit, ThreadPool& pool) {
  constexpr int kBand = 128;
  std::vector<std::vector<Moments>> bands(ceil_div(source.height(), kBand));
  pool.parallel_for(static_cast<int>(bands.size()), [&](int i) {
    bands[i] = measure_band(plane, source, taps, fit, i * kBand, std::min((i + 1) * kBand, source.height()));
  });
  std::vector<Group> groups;
  for (int c = 0; c < fit.class_count(); ++c) {
    for (size_t i = 1; i < bands.size(); ++i) bands[0][c] += bands[i][c];
    groups.push_back({bands[0][c], {c}, best_real_filter(bands[0][c])});
  }
  return groups;
}

// At most what two groups lose by sharing a filter: they take the best one on the line between theirs.
double loss_of_sharing(const Group& first, const Group& second) {
  const Eigen::VectorXd gap = first.filter - second.filter;
  const auto loss = [&](const Group& group) {
    return std::max(gap.dot(group.moments.topLeftCorner(gap.size(), gap.size()) * gap), 1e-9);
  };
  return 1 / (1 / loss(first) + 1 / loss(second));
}

// Merges the two groups that lose least by sharing a filter, and returns the loss. Losses that are not
// negative are known from earlier calls; they are kept under each group's first class.
double merge_closest(std::vector<Group>& groups, Eigen::MatrixXd& losses) {
  std::pair<size_t, size_t> closest;
  double least = std::numeric_limits<double>::infinity();
  for (size_t i = 0; i < groups.size(); ++i) {
    for (size_t j = i + 1; j < groups.size(); ++j) {
      double& loss = losses(groups[i].classes[0], groups[j].classes[0]);
      if (loss < 0) loss = loss_of_sharing(groups[i], groups[j]);
      if (loss >= least) continue;
      least = loss;
      closest = {i, j};
    }
  }
  Group& kept = groups[closest.first];
  const Group& gone = groups[closest.second];
  const auto gain = [](const Group& group) {
    return group.filter.dot(group.moments.rightCols(1).col(0).head(group.filter.size()));
  };
  const double apart = gain(kept) + gain(gone);
  kept.moments += gone.moments;
  kept.filter = best_real_filter(kept.moments);
  least = apart - gain(kept);
  kept.classes.insert(kept.classes.end(), gone.classes.begin(), gone.classes.end());
  losses.row(kept.classes[0]).setConstant(-1);
  losses.col(kept.classes[0]).setConstant(-1);
  groups.erase(groups.begin() + static_cast<ptrdiff_t>(closest.second));
  return least;
}

}  // namespace

LoopFilter fit_loop_filter(const PlaneState& plane, const SamplePlane& source, Model& model, double lambda,
                           const LoopFit& fit, ThreadPool& pool) {
  lambda = sparse_lambda(lambda, fit.sparsity);
  std::vector<int> taps = usable_loop_taps(plane);
  std::erase_if(taps, [&](int tap) { return !fit.graph_taps && LoopTap(tap).kind == LoopTap::kGraph; });

  std::vector<Group> groups = measure_classes(plane, source, taps, fit, pool);
  const CoefficientCode code{
      1.0 / 128, kMaxLoopCoefficient, [&](int i, int value) {
        return bits_of([&](BinCounter& c) { code_loop_coefficient(c, model, plane.is_chroma(), taps[i], 0, value); });
      }};

  LoopFilter best;
  double best_cost = 0;
  for (const Group& group : groups) best_cost += group.moments.reverse()(0, 0) / lambda;
  Eigen::MatrixXd losses = Eigen::MatrixXd::Constant(kFilterClasses, kFilterClasses, -1);
  std::array<FittedFilter, kFilterClasses> fitted;
  std::array<size_t, kFilterClasses> fitted_classes{};
  for (bool last = false; !last;) {
    const std::vector<Group> current = groups;
    last = groups.size() == 1;
    // No filter is as cheap as a merge that loses so little, so the grouping before it needs no fit.
    if (!last && merge_closest(groups, losses) < kCheapestFilterBits * lambda) continue;
    LoopFilter filter;
    double cost = kFilterClasses * bit_length(current.size() - 1) + 4;
    for (const Group& group : current) {
      const int key = group.classes[0];
      if (std::exchange(fitted_classes[key], group.classes.size()) != group.classes.size())
        fitted[key] = fit_filter(group.moments, lambda, code);
      cost += fitted[key].cost;
      for (const int c : group.classes) filter.filter_of_class[c] = static_cast<int>(filter.filters.size());
      LoopFilter::Coefficients& coefficients = filter.filters.emplace_back();
      for (size_t i = 0; i < taps.size(); ++i) coefficients[taps[i]] = fitted[key].coefficients[i];
    }
    if (cost >= best_cost) continue;
    best_cost = cost;
    best = filter;
  }
  return best;
}

}  // namespace gfc

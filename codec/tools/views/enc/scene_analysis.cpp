#include "tools/views/enc/scene_analysis.h"

#include <cmath>
#include <numeric>

#include "kernels/enc/search_kernels.h"

namespace gfc {
namespace {

constexpr int kBlockSide = 16;
constexpr double kSureConfidence = 0.7;

struct Match {
  Rect rect;
  double shift = 0;  // In pixels.
  double error = 0;
  double confidence = 0;
};

// How the blocks of a view move along one axis of the picture, for a step back along one axis of the grid.
// Back, because as a camera moves to the right, what is near moves to the left.
struct AxisShifts {
  int picture_axis = 0;
  std::vector<Match> matches;

  double total_error() const {
    double sum = 0;
    for (const Match& match : matches) sum += std::log(match.error + 1);
    return sum;
  }
};

// The value below which a share of the weight lies.
double quantile(std::vector<std::pair<double, double>> weighted, double share) {
  std::ranges::sort(weighted);
  double remaining = 0;
  for (const auto& [value, weight] : weighted) remaining += share * weight;
  for (const auto& [value, weight] : weighted) {
    remaining -= weight;
    if (remaining <= 0 && weight > 0) return value;
  }
  return 0;
}

double shift_quantile(const AxisShifts& motion, double share) {
  std::vector<std::pair<double, double>> shifts;
  shifts.reserve(motion.matches.size());
  for (const Match& match : motion.matches) shifts.emplace_back(match.shift, match.confidence);
  return quantile(shifts, share);
}

double widest_shift(const AxisShifts& motion) {
  return std::max(-shift_quantile(motion, 0.05), shift_quantile(motion, 0.95));
}

// The error of a block against another view's, with a floor of noise, and a discount for a change in brightness.
double match_error(const SamplePlane& view, const SamplePlane& other, const Rect& rect, Vector vector) {
  BlockSamples storage;
  const ConstSamples moved = warped_block(other, rect, vector[0], vector[1], storage.rows(rect.width));
  constexpr int kCells = kBlockSide / kCell;
  float cells[kCells * kCells] = {};
  search_kernels().cell_errors(moved, moved, view.at(rect.x, rect.y), 0.5F, {cells, kCells}, {rect.width, rect.height});
  return rect.area() * kSampleUnit * kSampleUnit / 4.0 + std::reduce(std::begin(cells), std::end(cells));
}

// Searches along one axis from `start`.
Match match_block(const SamplePlane& view, const SamplePlane& other, const Rect& rect, Vector start, int axis,
                  int reach) {
  const auto error_at = [&](int shift) {
    Vector vector = start;
    vector[axis] += shift;
    // Of two matches that are about as good, the nearer is more likely.
    return match_error(view, other, rect, vector) * (1 + std::abs(shift) / 512.0);
  };
  std::pair<double, int> best{error_at(0), 0};
  for (int shift = 1; shift <= reach; ++shift)
    best = std::min({best, {error_at(32 * shift), 32 * shift}, {error_at(-32 * shift), -32 * shift}});
  for (int gap = 16; gap > 0; gap /= 2) {
    best = std::min(
        {best, {error_at(best.second - gap), best.second - gap}, {error_at(best.second + gap), best.second + gap}});
  }
  // A match counts as far as it stands out from the shifts beside it.
  const double beside = std::min(error_at(best.second - 64), error_at(best.second + 64));
  return {rect, best.second / 32.0, best.first, std::log(std::max(beside / best.first / 1.3, 1.0))};
}

struct Point {
  double x;
  double y;
  double weight;
};

// Returns the slope and the intercept that leave the least absolute error. Where x hardly varies, both stay small.
std::pair<double, double> fit_line(const std::vector<Point>& points) {
  double slope = 0;
  double intercept = 0;
  for (int round = 0; round < 12; ++round) {
    double w = 1e-3, wx = 0, wy = 0, wxx = 1e-3, wxy = 0;  // NOLINT(readability-isolate-declaration)
    for (const Point& p : points) {
      const double weight = p.weight / (0.03 + std::abs(p.y - slope * p.x - intercept));
      w += weight;
      wx += weight * p.x;
      wy += weight * p.y;
      wxx += weight * (p.x * p.x + 0.01);
      wxy += weight * p.x * p.y;
    }
    slope = (w * wxy - wx * wy) / (w * wxx - wx * wx);
    intercept = (wy - slope * wx) / w;
  }
  return {slope, intercept};
}

AxisShifts match_blocks(const SamplePlane& view, const SamplePlane& other, int steps, int axis, int reach) {
  const Size size{std::min(view.width(), kBlockSide), std::min(view.height(), kBlockSide)};
  AxisShifts motion{axis, {}};
  for (int y = 0; y + size.height <= view.height(); y += std::max(kBlockSide, view.height() / 14)) {
    for (int x = 0; x + size.width <= view.width(); x += std::max(kBlockSide, view.width() / 14)) {
      motion.matches.push_back(match_block(view, other, {x, y, size.width, size.height}, {}, axis, reach));
      motion.matches.back().shift /= -steps;
    }
  }
  return motion;
}

// The motion for steps of `direction`; it has no matches if no view lies that way.
AxisShifts measure_motion(const Grid& grid, int centre, GridOffset direction, const SamplePlane& view,
                          const std::function<SamplePlane(int)>& luma_at) {
  std::vector<std::pair<int, int>> others;  // Steps and position, nearest first.
  for (int i = 2; i < 2 * std::max(grid.rows, grid.columns); ++i) {
    const int steps = i % 2 == 0 ? i / 2 : -(i / 2);
    const int row = grid.row_of(centre) + steps * direction.rows;
    const int column = grid.column_of(centre) + steps * direction.columns;
    if (!Rect{0, 0, grid.columns, grid.rows}.contains(column, row)) continue;
    const int position = grid.position(grid.slab_of(centre), row, column);
    if (grid.present[position] && (others.empty() || std::abs(steps) <= 3)) others.emplace_back(steps, position);
  }
  if (others.empty()) return {};
  const SamplePlane nearest = luma_at(others[0].second);
  const int reach = std::min(std::max(view.width(), view.height()) / 5, 400);
  AxisShifts motion = match_blocks(view, nearest, others[0].first, direction.columns != 0 ? 0 : 1, reach);
  // Views whose names have the column first move along the other axis.
  AxisShifts crossed = match_blocks(view, nearest, others[0].first, 1 - motion.picture_axis, reach);
  if (crossed.total_error() < motion.total_error() - 0.05 * static_cast<double>(motion.matches.size()))
    motion = crossed;
  // Small shifts are measured better from further away.
  if (others.size() == 1 || widest_shift(motion) > 3) return motion;
  return match_blocks(view, luma_at(others.back().second), others.back().first, motion.picture_axis, 16);
}

}  // namespace

Scene::Scene(const Grid& grid, int centre, const std::function<SamplePlane(int position)>& luma_at)
    : grid_(grid), centre_(centre), centre_luma_(luma_at(centre)) {
  const SamplePlane& view = centre_luma_;
  const std::array<AxisShifts, 2> motions{measure_motion(grid, centre, {0, 1}, view, luma_at),
                                          measure_motion(grid, centre, {1, 0}, view, luma_at)};
  // The axis of the grid that moves most sets the unit of disparity.
  const int lead = motions[0].matches.empty() || widest_shift(motions[1]) > 1.5 * widest_shift(motions[0]) ? 1 : 0;
  const AxisShifts& first = motions[lead];
  const AxisShifts& second = motions[1 - lead];
  if (first.matches.empty()) return;

  const auto as_disparity = [](double shift) {
    return std::clamp(static_cast<int>(shift * (1 << kDisparityBits)), -kMaxDisparity, kMaxDisparity);
  };
  const double low = shift_quantile(first, 0.02);
  const double high = shift_quantile(first, 0.98);
  std::vector<Point> pairs;
  for (size_t i = 0; i < first.matches.size(); ++i) {
    const Match& match = first.matches[i];
    if (match.shift < low || match.shift > high) continue;
    const Match& other = second.matches.empty() ? match : second.matches[i];
    const double confidence = std::min(match.confidence, other.confidence);
    pairs.push_back({match.shift, other.shift, confidence});
    if (confidence > 0) landmarks_.push_back({match.rect, as_disparity(match.shift), confidence});
  }
  const auto sure =
      std::ranges::count_if(landmarks_, [](const Landmark& mark) { return mark.confidence > kSureConfidence; });
  sure_share_ = static_cast<double>(sure) / static_cast<double>(first.matches.size());
  std::ranges::stable_sort(landmarks_, std::greater(), &Landmark::confidence);
  landmarks_.resize(std::min<size_t>(landmarks_.size(), 48));

  // Most grids are square, and a scene with little depth says little.
  double ratio = std::clamp(fit_line(pairs).first, -4.0, 4.0);
  if (std::abs(std::abs(ratio) - 1) < 0.15 || high - low < 0.25) ratio = ratio < 0 ? -1 : 1;

  std::array<std::array<int, 2>, 2> baselines{};
  baselines[lead][first.picture_axis] = -(1 << kBaselineBits);
  baselines[1 - lead][1 - first.picture_axis] = -static_cast<int>(std::lround(ratio * (1 << kBaselineBits)));
  baselines_ = {baselines[0], baselines[1]};
  const double slack = 0.15 * (high - low) + 0.25;
  range_ = {as_disparity(low - slack), as_disparity(high + slack)};
}

Pose Scene::locate(const SamplePlane& luma, int position) const {
  Pose pose;
  if (landmarks_.size() < 8 || grid_.slab_of(position) != grid_.slab_of(centre_)) return pose;
  for (const int reach : {3, 0}) {
    for (int axis = 0; axis < 2; ++axis) {
      const Parallax parallax(baselines_.of(grid_.offset(centre_, position)), {}, pose);
      std::vector<Point> misses;
      for (const auto& [rect, disparity, confidence] : landmarks_) {
        const Match match =
            match_block(centre_luma_, luma, rect,
                        {parallax.displacement(disparity, 0), parallax.displacement(disparity, 1)}, axis, reach);
        misses.push_back({std::ldexp(disparity, -kDisparityBits), match.shift, match.confidence * confidence});
      }
      const auto [slope, intercept] = fit_line(misses);
      const auto add = [](int& value, double change) {
        value = static_cast<int>(std::lround(std::clamp<double>(value + change, -kMaxPose, kMaxPose)));
      };
      add(pose.drift[axis], slope * (1 << kBaselineBits));
      add(pose.shift[axis], intercept * 32);
    }
  }

  return pose;
}

}  // namespace gfc

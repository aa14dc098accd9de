#include "lightfield/scene_analysis.h"

#include <cmath>
#include <limits>

#include "lightfield/disparity_search.h"

namespace gfc {
namespace {

struct Match {
  double shift = 0;  // In pixels for each step along the grid.
  double error = 0;
  double confidence = 0;
};

// How the blocks of a view move, along one axis of the picture, with one axis of the grid.
struct Motion {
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

double shift_quantile(const Motion& motion, double share) {
  std::vector<std::pair<double, double>> shifts;
  for (const Match& match : motion.matches) shifts.emplace_back(match.shift, match.confidence);
  return quantile(shifts, share);
}

double widest_shift(const Motion& motion) {
  return std::max(-shift_quantile(motion, 0.05), shift_quantile(motion, 0.95));
}

Match match_block(const SamplePlane& view, const SamplePlane& other, const Rect& rect, int axis, int reach) {
  const Size size{rect.width, rect.height};
  const ConstSamples block = view.at(rect.x, rect.y);
  const double noise = rect.area() * kSampleUnit * kSampleUnit / 4.0;
 const auto error_at = [&](int shift) {
    BlockSamples moved;
    warp_block(other, rect, axis == 0 ? shift : 0, axis == 0 ? 0 : shift, moved.rows(size.width));
    double error = 0;
    for (const auto& row : cell_errors(moved.rows(size.width), moved.rows(size.width), block, size, 0.5F)) {
      error += row[0] + row[1] + row[2] + row[3];
    }
    // Of two matches that are about as good, the nearer is more likely.
    return (error + noise) * (1 + std::abs(shift) / 512.0);
  };
  std::pair<double, int> best{error_at(0), 0};
  for (int shift = -reach; shift <= reach; ++shift) {
    best = std::min(best, {error_at(32 * shift), 32 * shift});
  }
  for (int gap = 16; gap > 0; gap /= 2) {
    best = std::min(
        {best, {error_at(best.second - gap), best.second - gap}, {error_at(best.second + gap), best.second + gap}});
  }
  // A match counts as far as it stands out from the shifts beside it.
  const double beside = std::min(error_at(best.second - 64), error_at(best.second + 64));
  return {best.second / 32.0, best.first, std::log(std::max(beside / best.first / 1.3, 1.0))};
}

Motion match_blocks(const SamplePlane& view, const SamplePlane& other, int steps, int axis, int reach) {
  const Size size{std::min(view.width(), 16), std::min(view.height(), 16)};
  Motion motion{axis, {}};
  for (int y = 0; y + size.height <= view.height(); y += std::max(16, view.height() / 14)) {
    for (int x = 0; x + size.width <= view.width(); x += std::max(16, view.width() / 14)) {
      motion.matches.push_back(match_block(view, other, {x, y, size.width, size.height}, axis, reach));
      motion.matches.back().shift /= steps;
    }
  }
  return motion;
}

// The motion for steps of `direction`; it has no matches if no view lies that way.
Motion measure_motion(const Grid& grid, int centre, GridOffset direction, const SamplePlane& view,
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
  Motion motion = match_blocks(view, nearest, others[0].first, direction.columns != 0 ? 0 : 1, reach);
  // Views whose names have the column first move along the other axis.
  Motion crossed = match_blocks(view, nearest, others[0].first, 1 - motion.picture_axis, reach);
  if (crossed.total_error() < motion.total_error() - 0.05 * static_cast<double>(motion.matches.size()))
    motion = crossed;
  // Small shifts are measured better from further away.
  if (others.size() == 1 || widest_shift(motion) > 3) return motion;
  return match_blocks(view, luma_at(others.back().second), others.back().first, motion.picture_axis, 16);
}

}  // namespace

SceneGeometry measure_geometry(const Grid& grid, int centre, const std::function<SamplePlane(int position)>& luma_at) {
  const SamplePlane view = luma_at(centre);
  const std::array<Motion, 2> motions{measure_motion(grid, centre, {0, 1}, view, luma_at),
                                      measure_motion(grid, centre, {1, 0}, view, luma_at)};
  // The axis of the grid that moves most sets the unit of disparity.
  const int lead = motions[0].matches.empty() || widest_shift(motions[1]) > 1.5 * widest_shift(motions[0]) ? 1 : 0;
  const Motion& leader = motions[lead];
  const Motion& follower = motions[1 - lead];
  std::vector<std::pair<double, double>> ratios;
  for (size_t i = 0; i < std::min(leader.matches.size(), follower.matches.size()); ++i) {
    const Match& a = leader.matches[i];
    const Match& b = follower.matches[i];
    if (a.shift != 0)
      ratios.emplace_back(b.shift / a.shift,
                          a.confidence * b.confidence * std::min(std::abs(a.shift), widest_shift(leader)));
  }
  double ratio = std::clamp(quantile(ratios, 0.5), -4.0, 4.0);
  if (ratio == 0) ratio = 1;
  if (std::abs(std::abs(ratio) - 1) < TUNE(SNAP, 0.03)) ratio = std::copysign(1.0, ratio);

  SceneGeometry geometry;
  if (leader.matches.empty()) return {{}, {-(8 << kDisparityBits), 8 << kDisparityBits}};
  const int sign = TUNEI(SIGN, 1);
  std::array<std::array<int, 2>, 2> baselines{};
  baselines[lead][leader.picture_axis] = sign * (1 << kBaselineBits);
  baselines[1 - lead][1 - leader.picture_axis] = sign * static_cast<int>(std::lround(ratio * (1 << kBaselineBits)));
  geometry.baselines = {baselines[0], baselines[1]};
  const auto [low, high] = std::minmax({sign * shift_quantile(leader, 0.02), sign * shift_quantile(leader, 0.98)});
  const double slack = 0.15 * (high - low) + 0.25;
  const auto as_disparity = [](double shift) {
    return std::clamp(static_cast<int>(shift * (1 << kDisparityBits)), -kMaxDisparity, kMaxDisparity);
  };
  geometry.range = {as_disparity(low - slack), as_disparity(high + slack)};
  if (TUNEI(VERBOSE, 0))
    printf("ratio %f range %d %d axis %d\n", ratio, geometry.range.low, geometry.range.high, leader.picture_axis);
  return geometry;
}

}  // namespace gfc

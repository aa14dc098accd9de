#include "lightfield/followers.h"

#include <numeric>

#include "lightfield/disparity_search.h"

namespace gfc {
namespace {

// A follower counts less in a cell where it differs so much that it will be corrected anyway.
Plane<float> agreement(const SamplePlane& view, const SamplePlane& aligned, double lambda) {
  const ResidualCost cost(lambda);
  Plane<float> weights = cell_errors(aligned, view);
  for (int y = 0; y < weights.height(); ++y) {
    std::transform(weights[y], weights[y] + weights.width(), weights[y],
                   [&](float error) { return cost.weight(error); });
  }
  return weights;
}

// Returns the mean agreement in each cell.
Plane<float> blend_plane(SamplePlane& plane, std::span<const Follower> followers, int channel, float pull,
                         double lambda) {
  const float share = 1 / static_cast<float>(followers.size());
  Plane<float> pulls(plane.width(), plane.height());
  Plane<float> totals(plane.width() / kCell, plane.height() / kCell);
  for (const Follower& follower : followers) {
    const SamplePlane& aligned = follower.picture[channel];
    const Plane<float> weights = agreement(plane, aligned, lambda);
    for (int y = 0; y < plane.height(); ++y) {
      for (int x = 0; x < plane.width(); ++x)
        pulls[y][x] += weights[y / kCell][x / kCell] * static_cast<float>(aligned[y][x] - plane[y][x]);
    }
    for (int y = 0; y < totals.height(); ++y) {
      for (int x = 0; x < totals.width(); ++x) totals[y][x] += share * weights[y][x];
    }
  }
  for (int y = 0; y < plane.height(); ++y) {
    for (int x = 0; x < plane.width(); ++x) {
      plane[y][x] = clip_sample(
          plane[y][x] + static_cast<int>(pull * share * pulls[y][x] / (1 + pull * totals[y / kCell][x / kCell])));
    }
  }
  return totals;
}

}  // namespace

void align_followers(const Picture& view, std::span<Follower> followers, const ImageFormat& format,
                     DisparityRange range, double lambda) {
  std::vector<MatchedView> matched;
  for (const Follower& follower : followers) matched.push_back({follower.picture.data(), follower.parallax});
  const int shift = choose_disparity_shift(matched[0].parallax.baseline, lambda);
  LabelMap map = LabelMap::of_disparities(cells_of(view[0].bounds()), nullptr, shift);
  Model model = initial_model();
  search_disparities(view[0], matched, range, shift, lambda / 2, model, map);
  const std::vector<DisparityRun> runs = runs_of(map.labels);
  for (Follower& follower : followers) {
    for (int c = 0; c < format.colour_channels(); ++c) {
      SamplePlane aligned(view[c].width(), view[c].height());
      warp_plane(follower.picture[c], follower.parallax, runs, format.shift_x(c), format.shift_y(c), aligned);
      follower.picture[c] = std::move(aligned);
    }
  }
}

Plane<float> blend_followers(Picture& view, std::span<const Follower> followers, const ImageFormat& format, double pull,
                             double lambda) {
  const Plane<float> agreements = blend_plane(view[0], followers, 0, static_cast<float>(pull), lambda);
  for (int c = 1; c < format.colour_channels(); ++c)
    blend_plane(view[c], followers, c, static_cast<float>(pull), lambda);

  const Rect bounds = view[0].bounds();
  Plane<float> kept(ceil_div(bounds.width, kSuperblock), ceil_div(bounds.height, kSuperblock));
  for_each_superblock(bounds, [&](const Rect& superblock) {
    const Rect cells = cells_of(superblock.clipped_to(bounds));
    float sum = 0;
    for (int y = cells.y; y < cells.bottom(); ++y)
      sum = std::accumulate(agreements[y] + cells.x, agreements[y] + cells.right(), sum);
    kept[superblock.y / kSuperblock][superblock.x / kSuperblock] = sum / static_cast<float>(cells.area());
  });
  return kept;
}

}  // namespace gfc

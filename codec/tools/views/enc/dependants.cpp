#include "tools/views/enc/dependants.h"

#include <numeric>

#include "entropy/initial_model.h"
#include "kernels/enc/search_kernels.h"
#include "tools/views/enc/disparity_search.h"

namespace gfc {
namespace {

// Blends one row of cells. `totals` receives the mean agreement in each cell.
void blend_row(Samples plane, std::span<const ConstSamples> dependants, int width, float pull, const ResidualCost& cost,
               float* totals) {
  const float share = 1 / static_cast<float>(dependants.size());
  Plane<float> pulls(width, kCell);
  std::vector<float> weights(width / kCell);
  for (const ConstSamples aligned : dependants) {
    search_kernels().cell_errors(aligned, aligned, plane, 0, {weights.data(), 0}, {width, kCell});
    // A dependant counts less in a cell where it differs so much that it will be corrected anyway.
    for (size_t x = 0; x < weights.size(); ++x) {
      weights[x] = share * cost.weight(weights[x]);
      totals[x] += weights[x];
    }
    search_kernels().add_weighted_differences(aligned, plane, weights.data(), pulls.at(0, 0), width);
  }
  std::vector<float> gains(width);
  for (int x = 0; x < width; x += kCell) std::fill_n(&gains[x], kCell, pull / (1 + pull * totals[x / kCell]));
  for (int y = 0; y < kCell; ++y) {
    // A mean of samples needs no clipping.
    for (int x = 0; x < width; ++x)
      plane[y][x] = static_cast<Sample>(plane[y][x] + static_cast<int>(gains[x] * pulls[y][x]));
  }
}

// Returns the mean agreement in each cell.
Plane<float> blend_plane(SamplePlane& plane, std::span<const Dependant> dependants, int channel, float pull,
                         double lambda) {
  Plane<float> totals(plane.width() / kCell, plane.height() / kCell);
  std::vector<ConstSamples> rows(dependants.size());
  for (int y = 0; y < plane.height(); y += kCell) {
    std::ranges::transform(dependants, rows.begin(), [&](const Dependant& f) { return f.picture[channel].at(0, y); });
    blend_row(plane.at(0, y), rows, plane.width(), pull, ResidualCost(lambda), totals[y / kCell]);
  }
  return totals;
}

}  // namespace

std::vector<DisparityRun> match_dependants(const SamplePlane& luma, std::span<const Dependant> dependants,
                                           DisparityRange range, double lambda, const SearchSettings& settings) {
  std::vector<MatchedView> matched;
  for (const Dependant& dependant : dependants.first(std::min<size_t>(dependants.size(), 2)))
    matched.push_back({dependant.picture.data(), dependant.parallax});
  const int shift = choose_disparity_shift(matched[0].parallax.baseline, lambda);
  LabelMap map = LabelMap::of_disparities(cells_of(luma.bounds()), nullptr, shift);
  search_disparities(luma, matched, {range, shift, lambda / 2, settings}, *make_initial_model(), map);
  return runs_of(map.labels);
}

void align_dependants(std::span<Dependant> dependants, std::span<const DisparityRun> runs, const ImageFormat& format,
                      ThreadPool& pool) {
  pool.parallel_for(static_cast<int>(dependants.size()), [&](int i) {
    auto& [picture, parallax] = dependants[i];
    const Warp warp = warp_on_grid(runs, parallax, picture[0].height());
    for (int c = 0; c < format.colour_channels(); ++c) {
      SamplePlane aligned = SamplePlane::unset(picture[c].width(), picture[c].height(), 0, pool.buffers());
      warp.fill_plane(picture[c], PlaneKind::of(format, c), aligned, pool.buffers());
      picture[c] = std::move(aligned);
    }
  });
}

Plane<float> blend_dependants(Picture& view, std::span<const Dependant> dependants, const ImageFormat& format,
                              double pull, double lambda) {
  const Plane<float> agreements = blend_plane(view[0], dependants, 0, static_cast<float>(pull), lambda);
  for (int c = 1; c < format.colour_channels(); ++c)
    blend_plane(view[c], dependants, c, static_cast<float>(pull), lambda);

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

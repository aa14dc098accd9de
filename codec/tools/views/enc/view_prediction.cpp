#include "tools/views/enc/view_prediction.h"

#include <numeric>

#include "kernels/enc/search_kernels.h"

namespace gfc {
namespace {

using Shares = std::array<float, kMaxViewFilters>;

// For each filter. The references' shares sum to 1, so that when each moves as it is asked, together they do not
// overshoot.
Shares shares_of(std::span<const FilterWeights> filters, size_t reference) {
  const auto gain = [](const std::array<int, 9>& taps) { return std::max(std::reduce(taps.begin(), taps.end()), 0); };
  Shares shares{};
  for (size_t f = 0; f < filters.size(); ++f) {
    int total = 0;
    for (const auto& taps : filters[f].taps) total += gain(taps);
    shares[f] = static_cast<float>(gain(filters[f].taps[reference])) /
                static_cast<float>(std::max(total, 1 << (kViewFilterBits - 1)));
  }
  return shares;
}

void move_forces(const Move& move, PlaneKind plane, const SamplePlane& forces, float unit, Plane<float>& sums) {
  const int dx = move.across(plane);
  const int dy = move.down(plane);
  const Rect from = move.in(plane);
  const Rect to{from.x + round_shift(dx, 5), from.y + round_shift(dy, 5), from.width, from.height};
  // What falls outside was predicted from the repeated edge. It is cut off in whole cells, or ends in the margin.
  const auto cut = [](int beyond) { return std::max(beyond, 0) / kCell * kCell; };
  const int left = cut(-to.x);
  const int right = cut(to.right() - sums.width());
  const int top = cut(-to.y);
  const int bottom = cut(to.bottom() - sums.height());
  const Rect kept{to.x + left, to.y + top, to.width - left - right, to.height - top - bottom};
  if (kept.width <= 0 || kept.height <= 0) return;
  BlockSamples storage;
  search_kernels().add_scaled(warped_block(forces, kept, -dx, -dy, storage.rows(kept.width)), unit,
                              sums.at(kept.x, kept.y), {kept.width, kept.height});
}

// Each of the luma's cells lands on up to four of the plane's, which share its weight by how much of it they get.
void move_weights(const Move& move, PlaneKind plane, const Plane<float>& weights, const Labels& filter_of_cell,
                  const Shares& shares, Plane<float>& sums) {
  const Rect cells = cells_of(move.rect);
  const int width = kCell >> plane.x;
  const int height = kCell >> plane.y;
  const int across = round_shift(move.across(plane), 5);
  const int down = round_shift(move.down(plane), 5);
  for (int y = cells.y; y < cells.bottom(); ++y) {
    const int top = y * height + down;
    if (top < -kCell || top >= sums.height() * kCell) continue;
    const auto upper = static_cast<float>(std::min(kCell - (top & 3), height));
    const Window<float> out = sums.at(0, top >> 2);
    for (int x = cells.x; x < cells.right(); ++x) {
      const int left = x * width + across;
      if (left < -kCell || left >= sums.width() * kCell) continue;
      const float weight = weights[y >> plane.y][x >> plane.x] * shares[filter_of_cell[y][x]] / (kCell * kCell);
      const auto first = static_cast<float>(std::min(kCell - (left & 3), width));
      for (int i = 0; i < 2; ++i) {
        const float column = weight * (i == 0 ? first : static_cast<float>(width) - first);
        out[0][(left >> 2) + i] += column * upper;
        out[1][(left >> 2) + i] += column * (static_cast<float>(height) - upper);
      }
    }
  }
}

}  // namespace

void pass_back(const ViewPrediction& prediction, const PlanePredictor& predictor, const PackedPull& pull,
               const ImageFormat& format, int channel, std::span<Pull* const> references, ThreadPool& pool) {
  const PlaneKind plane = PlaneKind::of(format, channel);
  pool.parallel_for(static_cast<int>(references.size()), [&](int r) {
    if (!predictor.uses(r)) return;
    const SamplePlane forces = predictor.filter_back(r, pull.forces);
    const Shares shares = shares_of(prediction.filters[channel], r);
    const Warp& warp = prediction.warps[r];
    Pull& sums = *references[r];
    for (int band = 0; band < warp.band_count(); ++band) {
      Lookahead next = warp.lookahead(sums.forces, plane, band + 1);
      for (const Move& move : warp.moves_in(band)) {
        next.keep_pace_with(move.in(plane));
        move_forces(move, plane, forces, pull.force_unit, sums.forces);
        move_weights(move, plane, pull.weights, prediction.filter_of_cell, shares, sums.weights);
      }
    }
  });
}

}  // namespace gfc

#include "tools/views/enc/view_prediction.h"

#include <numeric>

#include "kernels/enc/search_kernels.h"

namespace gfc {
namespace {

using Taps = std::array<int, 9>;

Move move_in_plane(const Move& luma, const ImageFormat& format, int channel) {
  const int x = format.shift_x(channel);
  const int y = format.shift_y(channel);
  return {luma.rect.subsampled(x, y), round_shift(luma.dx, x), round_shift(luma.dy, y)};
}

// The references' shares sum to 1, so that when each moves as it is asked, together they do not overshoot.
Taps share_of(const FilterWeights& filter, size_t reference) {
  const auto gain = [](const Taps& taps) { return std::max(std::reduce(taps.begin(), taps.end()), 0); };
  int total = 0;
  for (const Taps& taps : filter.taps) total += gain(taps);
  Taps share{};
  share[4] = static_cast<int>((int64_t{gain(filter.taps[reference])} << kViewFilterBits) /
                              std::max(total, 1 << (kViewFilterBits - 1)));
  return share;
}

// A reference's share of the pull, before it is warped.
PackedPull filter_back(const ViewPrediction& prediction, size_t reference, const PackedPull& pull,
                       const ImageFormat& format, int channel, ThreadPool& pool) {
  std::vector<FilterWeights> mirrored;
  std::vector<FilterWeights> shares;
  for (const FilterWeights& filter : prediction.filters[channel]) {
    Taps taps = filter.taps[reference];
    std::ranges::reverse(taps);
    mirrored.push_back({std::vector{taps}});
    shares.push_back({std::vector{share_of(filter, reference)}});
  }
  return {predict_plane({&pull.forces, 1}, mirrored, prediction.filter_of_cell, format, channel, pool),
          predict_plane({&pull.weights, 1}, shares, prediction.filter_of_cell, format, channel, pool), pull.force_unit,
          pull.weight_unit};
}

void warp_back(const Move& move, const PackedPull& pull, Pull& reference) {
  const int across = round_shift(move.dx, 5);
  const int down = round_shift(move.dy, 5);
  const Rect& from = move.rect;
  const Rect to{from.x + across, from.y + down, from.width, from.height};
  // What falls outside was predicted from the repeated edge. It is cut off in whole cells, or ends in the margin.
  const auto cut = [](int beyond) { return std::max(beyond, 0) / kCell * kCell; };
  const int left = cut(-to.x);
  const int right = cut(to.right() - reference.forces.width());
  const int top = cut(-to.y);
  const int bottom = cut(to.bottom() - reference.forces.height());
  const Rect kept{to.x + left, to.y + top, to.width - left - right, to.height - top - bottom};
  if (kept.width <= 0 || kept.height <= 0) return;
  const Size size{kept.width, kept.height};
  BlockSamples storage;
  search_kernels().add_scaled(warped_block(pull.forces, kept, -move.dx, -move.dy, storage.rows(kept.width)),
                              pull.force_unit, reference.forces.at(kept.x, kept.y), size);
  search_kernels().add_scaled(pull.weights.at(kept.x - across, kept.y - down), pull.weight_unit,
                              reference.weights.at(kept.x, kept.y), size);
}

}  // namespace

bool ViewPrediction::uses(size_t reference, size_t channel) const {
  return reference == 0 || std::ranges::any_of(filters[channel], [&](const FilterWeights& filter) {
           return filter.taps[reference] != Taps{};
         });
}

bool ViewPrediction::uses(size_t reference) const {
  for (size_t channel = 0; channel < filters.size(); ++channel) {
    if (uses(reference, channel)) return true;
  }
  return false;
}

SamplePlane apply_prediction(const ViewPrediction& prediction, std::span<const SamplePlane* const> references,
                             const ImageFormat& format, int channel, ThreadPool& pool) {
  std::vector<SamplePlane> warped(references.size());
  pool.parallel_for(static_cast<int>(references.size()), [&](int r) {
    if (!prediction.uses(r, channel)) return;
    warped[r] = SamplePlane::unset(references[r]->width(), references[r]->height(), 1, pool.buffers());
    for (const Move& luma : prediction.moves[r]) {
      const auto [rect, dx, dy] = move_in_plane(luma, format, channel);
      warp_block(*references[r], rect, dx, dy, warped[r].at(rect.x, rect.y));
    }
    warped[r].extend_edges();
  });
  return predict_plane(warped, prediction.filters[channel], prediction.filter_of_cell, format, channel, pool);
}

void pass_back(const ViewPrediction& prediction, const PackedPull& pull, const ImageFormat& format, int channel,
               std::span<Pull* const> references, ThreadPool& pool) {
  pool.parallel_for(static_cast<int>(references.size()), [&](int r) {
    if (!prediction.uses(r, channel)) return;
    const PackedPull share = filter_back(prediction, r, pull, format, channel, pool);
    for (const Move& luma : prediction.moves[r]) warp_back(move_in_plane(luma, format, channel), share, *references[r]);
  });
}

}  // namespace gfc

#include "tools/block/sign_forecast.h"

#include "kernels/block_kernels.h"

namespace gfc {

void BlockSide::measure(int axis, const Part& part, const Rect& rect, ConstSamples prediction, const Basis& along,
                        const Basis& inwards, int count, int count_inwards) {
  constexpr int kLeastDoubt = 8192;
  constexpr int kLargestGap = 1 << 20;
  if (axis == 0 ? rect.y == part.rect.y : rect.x == part.rect.x) {
    std::fill_n(gaps_, count, 0);
    std::fill_n(doubts_, count, kLeastDoubt);
    std::fill_n(reaches_, count_inwards, 0);
    return;
  }
  alignas(64) int32_t lines[2][kSuperblock];
  const ConstSamples samples = part.plane.samples.at(rect.x, rect.y);
  const auto gather = [&](const auto& at) {
    for (int i = 0, size = along.size; i < size; ++i) {
      const int slope = at(samples, -1, i) - at(samples, -2, i);
      lines[0][i] = at(samples, -1, i) + ((3 * slope - 6 * at(prediction, 0, i) + 2 * at(prediction, 1, i)) >> 2);
      lines[1][i] = slope;
    }
  };
  if (axis == 0) {
    gather([](ConstSamples from, int line, int i) { return from[line][i]; });
  } else {
    gather([](ConstSamples from, int line, int i) { return from[i][line]; });
  }
  alignas(64) int32_t spectra[2][kSuperblock];
  block_kernels().transform_lines(lines, {along.transposed.data(), along.size}, spectra, count, along.size);
  const int64_t scale = (1 << 26) / part.plane.step_at(rect.x, rect.y);
  const int32_t* const first = inwards.transposed.data();
  for (int i = 0; i < count; ++i) {
    const auto scaled = [&](int line) {
      return std::clamp<int64_t>(spectra[line][i] * scale >> 16, -kLargestGap, kLargestGap);
    };
    gaps_[i] = static_cast<int>(scaled(0));
    doubts_[i] = kLeastDoubt + (scaled(1) * scaled(1) >> 3);
  }
  for (int i = 0, size = inwards.size; i < count_inwards; ++i) reaches_[i] = (3 * first[i] - first[size + i]) >> 1;
}

SignForecast::SignForecast(const Part& part, const Site& site, const Block& block, ConstSamples prediction,
                           const PathOffer& offer, const LevelPlaces& places, const BlockMatrix& levels) {
  const Size corner = corner_up_to(site.size(), block.last_x + block.last_y);
  const Basis& across = part.bases.basis(offer.path(0, block.graph[0]));
  const Basis& down = part.bases.basis(offer.path(1, block.graph[1]));
  top.measure(0, part, site.rect, prediction, across, down, corner.width, corner.height);
  left.measure(1, part, site.rect, prediction, down, across, corner.height, corner.width);
  const ConstMatrix rows = levels.rows(site.rect.width);
  for (const auto [x, y] : places) {
    const int steps = std::min(std::abs(rows[y][x]), BlockSide::kMostSteps);
    top.expect(x, top.share(y, steps));
    left.expect(y, left.share(x, steps));
  }
}

}  // namespace gfc

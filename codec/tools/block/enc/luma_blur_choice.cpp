#include "tools/block/enc/luma_blur_choice.h"

#include <numeric>

#include "tools/block/enc/residual.h"
#include "tools/block/luma_blur.h"

namespace gfc {
namespace {

constexpr int kSide = 8;
constexpr int kArea = kSide * kSide;
constexpr int64_t kMostBlocks = 2048;
constexpr float kRidgeBits = 30;

// Of a sample of blocks, each less its mean and less what its own gain takes from the guide.
double cost_with_guide(const SamplePlane& guide, const SamplePlane& chroma, float lambda) {
  BasisCache bases;
  Residual residual(bases, {1, lambda}, {kSide, kSide});
  const auto spectrum = [&](ConstSamples block) {
    const Sample zeros[kSide] = {};
    residual.load(block, {zeros, 0});
    std::array<float, kArea> values{};
    std::copy_n(residual.transform({kSide}, {kSide}) + 1, kArea - 1, values.begin() + 1);
    return values;
  };
  const int columns = chroma.width() / kSide;
  const int64_t blocks = int64_t{columns} * (chroma.height() / kSide);
  double cost = 0;
  for (int64_t i = 0; i < std::min(blocks, kMostBlocks); ++i) {
    // A prime stride spreads the blocks over rows and columns alike.
    const int64_t block = i * 1000003 % blocks;
    const int x = static_cast<int>(block % columns) * kSide;
    const int y = static_cast<int>(block / columns) * kSide;
    const auto detail = spectrum(guide.at(x, y));
    alignas(64) auto rest = spectrum(chroma.at(x, y));
    const float gain = std::inner_product(detail.begin(), detail.end(), rest.begin(), 0.0F) /
                       std::inner_product(detail.begin(), detail.end(), detail.begin(), kRidgeBits * lambda);
    for (int k = 0; k < kArea; ++k) rest[k] -= gain * detail[k];
    cost += search_kernels().curve_sum(rest.data(), kArea, {1 / lambda, 1, 2, 0.5F / lambda}).cost;
  }
  return cost;
}

}  // namespace

int choose_luma_blur(const SamplePlane& luma, const SamplePlane& chroma, double lambda, ThreadPool& pool) {
  std::array<double, std::size(kLumaBlurs)> costs{};
  pool.parallel_for(std::ssize(kLumaBlurs), [&](int blur) {
    const SamplePlane blurred = blur > 0 ? blur_luma(luma, blur, pool.buffers()) : SamplePlane();
    costs[blur] = cost_with_guide(blur > 0 ? blurred : luma, chroma, static_cast<float>(lambda));
  });
  return static_cast<int>(std::ranges::min_element(costs) - costs.begin());
}

}  // namespace gfc

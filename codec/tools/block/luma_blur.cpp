#include "tools/block/luma_blur.h"

#include "kernels/kernels.h"

namespace gfc {

SamplePlane blur_luma(const SamplePlane& luma, int blur, BufferPool* pool) {
  constexpr int kReach = std::size(kLumaBlurs[0]) - 1;
  constexpr int kBand = 32;
  const auto filter = [&](ConstSamples in, ptrdiff_t step, Samples out, int height) {
    std::vector<WeightedTap> taps;
    for (int i = -kReach; i <= kReach; ++i) {
      if (const int weight = kLumaBlurs[blur][std::abs(i)]; weight != 0)
        taps.push_back({in.data + i * step, static_cast<int16_t>(256 * weight)});
    }
    for (int y = 0; y < height; y += kCell)
      kernels().weighted_sum(taps, y * in.stride, in.stride, 0, out.at(0, y), {luma.width(), kCell});
  };
  SamplePlane result = SamplePlane::unset(luma.width(), luma.height(), kMargin, pool);
  SamplePlane across = SamplePlane::unset(luma.width(), kBand + 2 * kReach, 0, pool);
  for (int top = 0; top < luma.height(); top += kBand) {
    const int height = std::min(kBand, luma.height() - top);
    filter(luma.at(0, top - kReach), 1, across.at(0, 0), height + 2 * kReach);
    filter(across.at(0, kReach), luma.width(), result.at(0, top), height);
  }
  result.extend_edges();
  return result;
}

}  // namespace gfc

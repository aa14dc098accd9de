#include "tools/block/luma_blur.h"

#include "kernels/kernels.h"

namespace gfc {

SamplePlane blur_luma(const SamplePlane& luma, int blur, BufferPool* pool) {
  constexpr int kReach = std::size(kLumaBlurs[0]) - 1;
  const auto filter = [&](ConstSamples in, ptrdiff_t step, Samples out, int height) {
    std::vector<WeightedTap> taps;
    for (int i = -kReach; i <= kReach; ++i)
      taps.push_back({in.data + i * step, static_cast<int16_t>(256 * kLumaBlurs[blur][std::abs(i)])});
    for (int y = 0; y < height; y += kCell)
      kernels().weighted_sum(taps, y * in.stride, in.stride, 0, out.at(0, y), {luma.width(), kCell});
  };
  SamplePlane across = SamplePlane::unset(luma.width(), luma.height(), kMargin, pool);
  SamplePlane result = SamplePlane::unset(luma.width(), luma.height(), kMargin, pool);
  filter(luma.at(0, -kReach), 1, across.at(0, -kReach), luma.height() + 2 * kReach);
  filter(across.at(0, 0), across.at(0, 0).stride, result.at(0, 0), luma.height());
  result.extend_edges();
  return result;
}

}  // namespace gfc

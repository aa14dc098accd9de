#include "tools/fast/enc/kernels.h"

#define HWY_TARGET_INCLUDE "tools/fast/enc/kernels_simd.cpp"
#include "kernels/each_target-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gfc::fast::HWY_NAMESPACE {
#if GFC_TARGET_HAS_SIMD
namespace {

namespace hn = hwy::HWY_NAMESPACE;

int absolute_error(Window<const uint16_t> a, Window<const uint16_t> b, int width, int height) {
  const hn::CappedTag<uint16_t, 16> d;
  const hn::RepartitionToWide<decltype(d)> wide;
  const auto lanes = static_cast<int>(hn::Lanes(d));
  auto sums = hn::Zero(wide);
  int rest = 0;
  for (int y = 0; y < height; ++y) {
    int x = 0;
    for (; x + lanes <= width; x += lanes) {
      const auto first = hn::LoadU(d, a[y] + x);
      const auto second = hn::LoadU(d, b[y] + x);
      const auto pairs = hn::BitCast(wide, hn::Or(hn::SaturatedSub(first, second), hn::SaturatedSub(second, first)));
      sums = hn::Add(sums, hn::Add(hn::ShiftRight<16>(pairs), hn::And(pairs, hn::Set(wide, UINT16_MAX))));
    }
    for (; x < width; ++x) rest += std::abs(a[y][x] - b[y][x]);
  }
  return rest + static_cast<int>(hn::GetLane(hn::SumOfLanes(wide, sums)));
}

void weigh_differences(Window<const int16_t> a, const int16_t* b, const float* gains, float* out, int width,
                       int height) {
  const hn::CappedTag<float, 16> d;
  const hn::Rebind<int32_t, decltype(d)> words;
  const hn::Rebind<int16_t, decltype(d)> halves;
  const auto lanes = static_cast<int>(hn::Lanes(d));
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; x += lanes, gains += lanes, out += lanes) {
      const auto difference = hn::Sub(hn::LoadU(halves, a[y] + x), hn::LoadU(halves, b + y * a.stride + x));
      hn::StoreU(hn::Mul(hn::ConvertTo(d, hn::PromoteTo(words, difference)), hn::LoadU(d, gains)), d, out);
    }
  }
}

}  // namespace
#endif
}  // namespace gfc::fast::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

GFC_SIMD_KERNELS(gfc::fast, FastSearchKernels, GFC_FAST_SEARCH_KERNELS)

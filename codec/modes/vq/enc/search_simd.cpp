#include <cmath>

#include "modes/vq/enc/search_kernels.h"

#define HWY_TARGET_INCLUDE "modes/vq/enc/search_simd.cpp"
#include "kernels/each_target-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gfc::vq::HWY_NAMESPACE {
#if GFC_TARGET_HAS_SIMD
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<float, kBatchEntries> kTag;

// Calls use(first entry, distances). Nothing is fused, so that the sums are those of the plain kernel.
template <class Use>
HWY_INLINE void for_each_distance(const Query& query, std::span<const Batch> batches, const Use& use) {
  for (size_t entry = 0; entry < batches.size() * kBatchEntries; entry += hn::Lanes(kTag)) {
    const Batch& batch = batches[entry / kBatchEntries];
    auto sum = hn::Zero(kTag);
    for (const int k : query.components) {
      const auto difference = hn::Load(kTag, batch.values[k] + entry % kBatchEntries) - hn::Set(kTag, query.values[k]);
      sum += difference * difference;
    }
    use(static_cast<int>(entry), sum);
  }
}

void distances(const Query& query, std::span<const Batch> batches, float* out) {
  for_each_distance(query, batches, [&](int entry, auto sum) HWY_ATTR { hn::StoreU(sum, kTag, out + entry); });
}

int nearest(const Query& query, std::span<const Batch> batches) {
  auto least = hn::Set(kTag, INFINITY);
  auto best = hn::Zero(kTag);
  for_each_distance(query, batches, [&](int entry, auto sum) HWY_ATTR {
    best = hn::IfThenElse(sum < least, hn::Set(kTag, static_cast<float>(entry)), best);
    least = hn::Min(least, sum);
  });
  best = hn::IfThenElse(least == hn::MinOfLanes(kTag, least), best + hn::Iota(kTag, 0), hn::Set(kTag, INFINITY));
  return static_cast<int>(hn::GetLane(hn::MinOfLanes(kTag, best)));
}

}  // namespace
#endif
}  // namespace gfc::vq::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

GFC_SIMD_KERNELS(gfc::vq, SearchKernels, GFC_DICTIONARY_KERNELS)

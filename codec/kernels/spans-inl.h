// Included once for each Highway target, hence the guard that toggles.
#if defined(GFC_KERNELS_SPANS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef GFC_KERNELS_SPANS_INL_H
#undef GFC_KERNELS_SPANS_INL_H
#else
#define GFC_KERNELS_SPANS_INL_H
#endif

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gfc::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// Covers a width, which is a multiple of kFewest, with ever narrower vectors: body(tag, x).
template <class T, int kFewest, size_t kLanes = HWY_MIN(HWY_MAX_BYTES, 64) / sizeof(T), class Body>
HWY_INLINE void for_each_span(int width, const Body& body, int x = 0) {
  const hn::CappedTag<T, kLanes> d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  for (; x + lanes <= width; x += lanes) body(d, x);
  if constexpr (kLanes > kFewest) {
    if (x < width) for_each_span<T, kFewest, kLanes / 2>(width, body, x);
  }
}

template <class D>
HWY_INLINE auto load_wide(D d, const int16_t* samples) {
  return hn::PromoteTo(d, hn::LoadU(hn::Rebind<int16_t, D>(), samples));
}

}  // namespace gfc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

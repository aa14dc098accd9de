#include "render/kernels.h"

#define HWY_TARGET_INCLUDE "render/kernels_simd.cpp"
#include "kernels/each_target-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gfc::render::HWY_NAMESPACE {
#if GFC_TARGET_HAS_SIMD
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<float, kPixelGroup> kTag;
constexpr hn::RebindToSigned<decltype(kTag)> kWholeTag;
using Floats = hn::Vec<decltype(kTag)>;

// kWeighted is the count of channels if alpha weights them, and otherwise 0.
template <int kWeighted>
HWY_INLINE Floats alpha_of(Floats samples) {
  return kWeighted == 2 ? hn::DupOdd(samples) : hn::Broadcast<3>(samples);
}

template <int kWeighted>
HWY_INLINE auto is_alpha() {
  const auto last = hn::Set(kWholeTag, kWeighted - 1);
  return hn::RebindMask(kTag, hn::And(hn::Iota(kWholeTag, 0), last) == last);
}

template <class Value, int kWeighted>
HWY_INLINE Floats load_weighted(const Value* values) {
  const Floats samples =
      hn::ConvertTo(kTag, hn::PromoteTo(kWholeTag, hn::LoadU(hn::Rebind<Value, decltype(kTag)>(), values)));
  if (kWeighted == 0) return samples;
  const Floats alpha = alpha_of<kWeighted>(samples) + hn::Set(kTag, kLeastAlpha);
  return hn::IfThenElse(is_alpha<kWeighted>(), alpha, samples * alpha);
}

template <class Value, int kWeighted>
void blend_row_of(RowBlend row, int channels) {
  const auto* values = reinterpret_cast<const Value*>(row.pixels);
  for (size_t i = 0; i < row.count * channels; i += hn::Lanes(kTag)) {
    Floats value = load_weighted<Value, kWeighted>(values + i) * hn::Set(kTag, 1 - row.across) +
                   load_weighted<Value, kWeighted>(values + i + channels) * hn::Set(kTag, row.across);
    if (row.base != nullptr) value -= hn::LoadU(kTag, row.base + i);
    const Floats added =
        hn::LoadU(kTag, row.previous + i) * hn::Set(kTag, row.previous_weight) + value * hn::Set(kTag, row.weight);
    hn::StoreU(hn::LoadU(kTag, row.sums + i) + added, kTag, row.sums + i);
    hn::StoreU(value, kTag, row.previous + i);
  }
}

template <int kWeighted>
void resolve_of(const float* sums, size_t count, int max_value, uint16_t* samples) {
  const hn::Rebind<uint16_t, decltype(kTag)> narrow;
  const Floats least = hn::Set(kTag, kLeastAlpha);
  for (size_t i = 0; i < count; i += hn::Lanes(kTag)) {
    Floats value = hn::LoadU(kTag, sums + i);
    if (kWeighted != 0)
      value = hn::IfThenElse(is_alpha<kWeighted>(), value - least, value / hn::Max(alpha_of<kWeighted>(value), least));
    value = hn::Min(value + hn::Set(kTag, 0.5F), hn::Set(kTag, static_cast<float>(max_value)));
    hn::StoreU(hn::DemoteTo(narrow, hn::ConvertTo(kWholeTag, value)), narrow, samples + i);
  }
}

int variant_of(PixelLayout layout) { return layout.weights_by_alpha ? layout.channels / 2 : 0; }

void blend_row(const RowBlend& row, PixelLayout layout) {
  static constexpr void (*kVariants[2][3])(RowBlend, int) = {
      {blend_row_of<uint8_t, 0>, blend_row_of<uint8_t, 2>, blend_row_of<uint8_t, 4>},
      {blend_row_of<uint16_t, 0>, blend_row_of<uint16_t, 2>, blend_row_of<uint16_t, 4>}};
  kVariants[layout.sample_size - 1][variant_of(layout)](row, layout.channels);
}

void resolve(const float* sums, size_t count, PixelLayout layout, int max_value, uint16_t* samples) {
  static constexpr decltype(&resolve_of<0>) kVariants[] = {resolve_of<0>, resolve_of<2>, resolve_of<4>};
  kVariants[variant_of(layout)](sums, count * layout.channels, max_value, samples);
}

}  // namespace
#endif
}  // namespace gfc::render::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

GFC_SIMD_KERNELS(gfc::render, Kernels, GFC_CAMERA_KERNELS)

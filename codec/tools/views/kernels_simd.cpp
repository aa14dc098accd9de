#include "tools/views/kernels.h"

#define HWY_TARGET_INCLUDE "tools/views/kernels_simd.cpp"
#include "kernels/each_target-inl.h"
#include "kernels/spans-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gfc::views::HWY_NAMESPACE {
#if GFC_TARGET_HAS_SIMD
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using gfc::HWY_NAMESPACE::for_each_span;
using gfc::HWY_NAMESPACE::load_wide;

using Full = hn::CappedTag<Sample, 32>;
using Lanes = hn::Vec<Full>;
constexpr int kLanes = hn::MaxLanes(Full());
constexpr int kNarrow = 8;

template <class D, class V>
HWY_INLINE V clip(D d, V value) {
  return hn::Min(hn::Max(value, hn::Set(d, -kSampleLimit)), hn::Set(d, kSampleLimit));
}

// Each tap twice, since a load spreads a word over a vector for free, and half a word not.
template <int kTaps>
constexpr auto kPairedTaps = [] {
  std::array<std::array<uint32_t, kTaps>, 32> pairs{};
  for (int phase = 0; phase < 32; ++phase) {
    for (int i = 0; i + 1 < kTaps; ++i)
      pairs[phase][i] = static_cast<uint16_t>(kTaps == 4 ? short_warp_taps(phase)[i] : kWarpTaps[phase][i]) * 0x10001U;
  }
  return pairs;
}();

template <int kTaps>
class WarpFilter {
 public:
  static constexpr int kBefore = kTaps / 2 - 1;

  HWY_INLINE explicit WarpFilter(int phase) {
    const hn::Repartition<uint32_t, Full> pairs;
    for (int i = 0; i + 1 < kTaps; ++i) taps_[i] = hn::BitCast(Full(), hn::Set(pairs, kPairedTaps<kTaps>[phase][i]));
  }

  // `at(k)` gives the samples at offset k - kBefore.
  template <class At>
  HWY_INLINE Lanes operator()(const At& at) const {
    const Lanes centre = at(kBefore);
    Lanes sum = centre;
    HWY_UNROLL(7)
    for (int i = 0; i + 1 < kTaps; ++i) sum += hn::MulFixedPoint15(at(i < kBefore ? i : i + 1) - centre, taps_[i]);
    return clip(Full(), sum);
  }

 private:
  Lanes taps_[kTaps - 1];
};

// A vector holds kWidth samples from each of as many rows as fit.
template <int kWidth, class D>
HWY_INLINE auto load_rows(D d, ConstSamples in) {
  if constexpr (hn::MaxLanes(D()) == kWidth) {
    return hn::LoadU(d, in[0]);
  } else {
    const hn::Half<D> half;
    return hn::Combine(d, load_rows<kWidth>(half, in.at(0, hn::MaxLanes(half) / kWidth)), load_rows<kWidth>(half, in));
  }
}

template <int kWidth, int kKept, class D, class V>
HWY_INLINE void store_rows(D d, V rows, Samples out) {
  const hn::Half<D> half;
  if constexpr (hn::MaxLanes(D()) == kKept) {
    hn::StoreU(rows, d, out[0]);
  } else {
    store_rows<kWidth, kKept>(half, hn::LowerHalf(half, rows), out);
    if constexpr (hn::MaxLanes(D()) > kWidth)
      store_rows<kWidth, kKept>(half, hn::UpperHalf(half, rows), out.at(0, hn::MaxLanes(half) / kWidth));
  }
}

template <int kWidth, int kTaps>
HWY_INLINE Lanes filter_across(const WarpFilter<kTaps>& filter, ConstSamples in) {
  const Full d;
  const Lanes low = load_rows<kWidth>(d, in.at(-WarpFilter<kTaps>::kBefore, 0));
  const Lanes high = load_rows<kWidth>(d, in.at(8 - WarpFilter<kTaps>::kBefore, 0));
  const Lanes moved[] = {low,
                         hn::CombineShiftRightBytes<2>(d, high, low),
                         hn::CombineShiftRightBytes<4>(d, high, low),
                         hn::CombineShiftRightBytes<6>(d, high, low),
                         hn::CombineShiftRightBytes<8>(d, high, low),
                         hn::CombineShiftRightBytes<10>(d, high, low),
                         hn::CombineShiftRightBytes<12>(d, high, low),
                         hn::CombineShiftRightBytes<14>(d, high, low)};
  return filter([&](int k) HWY_ATTR { return moved[k]; });
}

// Warps the columns from `first` to `end` in strips of kWidth, of which it stores kKept. The last strip moves left, so
// that it ends with them. All rows of the first pass are stored before the second loads any, which would stall.
template <int kTaps, int kWidth, int kKept = kWidth>
HWY_INLINE void warp_strips(ConstSamples in, int phase_x, int phase_y, Samples out, int first, int end, int height) {
  constexpr int kRows = kLanes / kWidth;
  const Full d;
  const WarpFilter<kTaps> sideways(phase_x);
  const auto across = [&](int x, int y) HWY_ATTR {
    return phase_x != 0 ? filter_across<kWidth>(sideways, in.at(x, y)) : load_rows<kWidth>(d, in.at(x, y));
  };
  if (phase_y == 0) {
    for (int left = first; left < end; left += kKept) {
      const int x = std::min(left, end - kKept);
      for (int y = 0; y < height; y += kRows) store_rows<kWidth, kKept>(d, across(x, y), out.at(x, y));
    }
    return;
  }
  alignas(64) Sample storage[kSuperblock * (kSuperblock + 8)];
  Sample* row = storage;
  for (int left = first; left < end; left += kKept) {
    const int x = std::min(left, end - kKept);
    for (int y = 1 - kTaps / 2; y < height + kTaps / 2; y += kRows, row += kLanes) hn::Store(across(x, y), d, row);
  }
  const WarpFilter<kTaps> downwards(phase_y);
  row = storage;
  for (int left = first; left < end; left += kKept, row += round_up(kTaps - 1, kRows) * kWidth) {
    const int x = std::min(left, end - kKept);
    for (int y = 0; y < height; y += kRows, row += kLanes) {
      store_rows<kWidth, kKept>(d, downwards([&](int k) HWY_ATTR { return hn::LoadU(d, row + k * kWidth); }),
                                out.at(x, y));
    }
  }
}

template <int kTaps>
HWY_INLINE void warp_with(ConstSamples in, int phase_x, int phase_y, Samples out, Size size) {
  if (size.width == kCell) return warp_strips<kTaps, kNarrow, kCell>(in, phase_x, phase_y, out, 0, kCell, size.height);
  const int wide = kLanes > kNarrow ? size.width / kLanes * kLanes : 0;
  if (wide > 0) warp_strips<kTaps, kLanes>(in, phase_x, phase_y, out, 0, wide, size.height);
  if (wide < size.width) warp_strips<kTaps, kNarrow>(in, phase_x, phase_y, out, wide, size.width, size.height);
}

void warp(ConstSamples in, int phase_x, int phase_y, Samples out, Size size) {
  warp_with<8>(in, phase_x, phase_y, out, size);
}

void warp_short(ConstSamples in, int phase_x, int phase_y, Samples out, Size size) {
  warp_with<4>(in, phase_x, phase_y, out, size);
}

void add_windowed(ConstSamples in, const int32_t* across, const int32_t* down, Matrix sums, Size size) {
  for_each_span<int32_t, 8>(size.width, [&](auto d, int x) HWY_ATTR {
    const auto weights = hn::LoadU(d, across + x);
    for (int y = 0; y < size.height; ++y)
      hn::StoreU(hn::LoadU(d, sums[y] + x) + weights * hn::Set(d, down[y]) * load_wide(d, in[y] + x), d, sums[y] + x);
  });
}

void round_windowed(ConstMatrix sums, Samples out, Size size) {
  for (int y = 0; y < size.height; ++y) {
    for_each_span<int32_t, 2>(size.width, [&](auto d, int x) HWY_ATTR {
      const hn::Rebind<Sample, decltype(d)> narrow;
      const auto sum = hn::LoadU(d, sums[y] + x) + hn::Set(d, 1 << (kOverlapBits - 1));
      hn::StoreU(hn::DemoteTo(narrow, hn::ShiftRight<kOverlapBits>(sum)), narrow, out[y] + x);
    });
  }
}

// Looks up the labels of one span in any number of tables.
template <class D, class V = hn::Vec<D>>
class LabelLookup {
 public:
  // An index with its top bit set gives a byte of zero.
  HWY_INLINE LabelLookup(D d, const int16_t* labels)
      : for_low_(hn::LoadU(d, labels) | hn::Set(d, INT16_MIN)),
        for_high_(hn::ShiftLeft<8>(hn::LoadU(d, labels)) | hn::Set(d, 0x80)) {}

  HWY_INLINE V operator()(const LabelTable& table) const {
    return hn::TableLookupBytesOr0(load(table.low), for_low_) | hn::TableLookupBytesOr0(load(table.high), for_high_);
  }

 private:
  static HWY_INLINE auto load(const uint8_t* bytes) {
    if constexpr (hn::MaxLanes(D()) > 8) {
      return hn::LoadDup128(hn::Repartition<uint8_t, D>(), bytes);
    } else {
      return hn::LoadU(hn::Full128<uint8_t>(), bytes);
    }
  }

  V for_low_;
  V for_high_;
};

template <int kRows>
HWY_INLINE void add_taps_to_rows(ConstSamples in, std::span<const LabelledTap> taps, const int16_t* labels, Samples out,
                                 int width) {
  for_each_span<Sample, 2>(width, [&](auto d, int x) HWY_ATTR {
    const LabelLookup look_up(d, labels + x);
    hn::Vec<decltype(d)> sums[kRows];
    for (int y = 0; y < kRows; ++y) sums[y] = hn::LoadU(d, out[y] + x);
    for (const LabelledTap& tap : taps) {
      const auto weights = look_up(tap.weights);
      const ConstSamples from = in.at(x + tap.dx, tap.dy);
      for (int y = 0; y < kRows; ++y) sums[y] += hn::MulFixedPoint15(hn::LoadU(d, from[y]), weights);
    }
    for (int y = 0; y < kRows; ++y) hn::StoreU(sums[y], d, out[y] + x);
  });
}

void add_taps(ConstSamples in, std::span<const LabelledTap> taps, const int16_t* labels, Samples sums, Size size) {
  int y = 0;
  for (; y + kCell <= size.height; y += kCell)
    add_taps_to_rows<kCell>(in.at(0, y), taps, labels, sums.at(0, y), size.width);
  for (; y < size.height; ++y) add_taps_to_rows<1>(in.at(0, y), taps, labels, sums.at(0, y), size.width);
}

void finish_taps(const LabelTable& biases, const int16_t* labels, Samples sums, Size size) {
  for_each_span<Sample, 2>(size.width, [&](auto d, int x) HWY_ATTR {
    const auto bias = LabelLookup(d, labels + x)(biases);
    for (int y = 0; y < size.height; ++y) {
      const auto sum = hn::LoadU(d, sums[y] + x) + bias;
      hn::StoreU(clip(d, hn::SaturatedAdd(sum, sum)), d, sums[y] + x);
    }
  });
}

}  // namespace
#endif
}  // namespace gfc::views::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

GFC_SIMD_KERNELS(gfc::views, Kernels, GFC_VIEW_KERNELS)

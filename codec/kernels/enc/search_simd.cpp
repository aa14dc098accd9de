#include <array>
#include <numeric>

#include "kernels/enc/search_kernels.h"

#define HWY_TARGET_INCLUDE "kernels/enc/search_simd.cpp"
#include "kernels/each_target-inl.h"
#include "kernels/spans-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gfc::HWY_NAMESPACE {
#if GFC_TARGET_HAS_SIMD
namespace {

template <class D>
HWY_INLINE auto load_difference(D d, const Sample* a, const Sample* b) {
  const hn::Rebind<Sample, D> narrow;
  return hn::ConvertTo(d, hn::PromoteTo(hn::RebindToSigned<D>(), hn::LoadU(narrow, a) - hn::LoadU(narrow, b)));
}

template <class D, class V>
HWY_INLINE auto total(D d, V lanes) {
  return hn::GetLane(hn::SumOfLanes(d, lanes));
}

template <class D, class V>
HWY_INLINE auto lowest(D d, V lanes) {
  if constexpr (hn::MaxLanes(hn::DFromV<V>()) == hn::MaxLanes(D())) {
    return lanes;
  } else {
    return lowest(d, hn::LowerHalf(lanes));
  }
}

template <class D>
HWY_INLINE auto load_real(D d, const uint16_t* samples) {
  return hn::ConvertTo(d, hn::PromoteTo(hn::RebindToSigned<D>(), hn::LoadU(hn::Rebind<uint16_t, D>(), samples)));
}

// A depth that is known when compiling unrolls the small blocks, which are the most frequent.
template <int kDepth>
void multiply_fixed(const float* HWY_RESTRICT a, Window<const float> right, float* HWY_RESTRICT product, Size size) {
  const Window<const float> left{a, kDepth};

  const Window<float> out{product, size.width};
  for_each_span<float, 4>(size.width, [&](auto d, int x) HWY_ATTR {
    for (int y = 0; y < size.height; y += 4) {
      // Even and odd terms have their own sums, to keep more multiplications in flight.
      auto a0 = hn::Zero(d), a1 = a0, a2 = a0, a3 = a0;  // NOLINT(readability-isolate-declaration)
      auto b0 = hn::Zero(d), b1 = b0, b2 = b0, b3 = b0;  // NOLINT(readability-isolate-declaration)
      for (int k = 0; k < kDepth; k += 2) {
        const auto even = hn::LoadU(d, right[k] + x);
        const auto odd = hn::LoadU(d, right[k + 1] + x);
        const auto add = [&](int row, auto& first, auto& second) HWY_ATTR {
          first = hn::MulAdd(even, hn::Set(d, left[row][k]), first);
          second = hn::MulAdd(odd, hn::Set(d, left[row][k + 1]), second);
        };
        add(y, a0, b0);
        add(y + 1, a1, b1);
        add(y + 2, a2, b2);
        add(y + 3, a3, b3);
      }
      hn::StoreU(a0 + b0, d, out[y] + x);
      hn::StoreU(a1 + b1, d, out[y + 1] + x);
      hn::StoreU(a2 + b2, d, out[y + 2] + x);
      hn::StoreU(a3 + b3, d, out[y + 3] + x);
    }
  });
}

void multiply(const float* a, Window<const float> b, float* product, Size size, int depth) {
  static constexpr std::array kByDepth{multiply_fixed<4>, multiply_fixed<8>, multiply_fixed<16>, multiply_fixed<32>,
                                       multiply_fixed<64>};
  kByDepth[floor_log2(depth) - 2](a, b, product, size);
}

CurveSums curve_sum(const float* values, int count, const CostCurve& curve) {
  const hn::CappedTag<float, 16> d;
  const hn::RebindToSigned<decltype(d)> bits;
  const auto one = hn::Set(d, 1.0F);
  auto sum = hn::Zero(d);
  auto squares = sum;
  auto peak = sum;
  for (int i = 0; i < count; i += static_cast<int>(hn::Lanes(d))) {
    const auto square = hn::LoadU(d, values + i) * hn::LoadU(d, values + i);
    const auto logarithm = hn::BitCast(bits, hn::MulAdd(square, hn::Set(d, curve.scale), one)) - hn::BitCast(bits, one);
    const auto coded =
        hn::MulAdd(hn::ConvertTo(d, logarithm), hn::Set(d, curve.octave * 0x1p-23F), hn::Set(d, curve.base));
    sum += hn::Min(square * hn::Set(d, curve.slope), coded);
    squares += square;
    peak = hn::Max(peak, square);
  }
  return {total(d, sum), total(d, squares), hn::GetLane(hn::MaxOfLanes(d, peak))};
}

HWY_INLINE float error_product(ConstSamples a, ConstSamples b, ConstSamples c, ConstSamples e, Size size) {
  float result = 0;
  for_each_span<float, 4>(size.width, [&](auto d, int x) HWY_ATTR {
    auto sum = hn::Zero(d);
    for (int y = 0; y < size.height; ++y) {
      sum = hn::MulAdd(load_difference(d, a[y] + x, b[y] + x), load_difference(d, c[y] + x, e[y] + x), sum);
    }
    result += total(d, sum);
  });
  return result;
}

float squared_error(ConstSamples a, ConstSamples b, Size size) { return error_product(a, b, a, b, size); }

void gather_differences(ConstSamples a, ConstSamples b, float* out, Size size) {
  const Window<float> rows{out, size.width};
  for_each_span<float, 4>(size.width, [&](auto d, int x) HWY_ATTR {
    for (int y = 0; y < size.height; ++y) hn::StoreU(load_difference(d, a[y] + x, b[y] + x), d, rows[y] + x);
  });
}

void gather_terms(std::span<const Difference> terms, const Rect& rect, float scale, Window<float> out) {
  const int width = rect.width;
  for_each_span<float, 4>(width, [&](auto d, int x) HWY_ATTR {
    float* to = out[0] + x;
    for (const Difference& term : terms) {
      const ConstSamples plus = term.plus.at(rect.x + x, rect.y);
      const ConstSamples minus = term.minus.at(rect.x + x, rect.y);
      for (ptrdiff_t y = 0; y < kCell; ++y)
        hn::StoreU(load_difference(d, plus[y], minus[y]) * hn::Set(d, scale), d, to + y * width);
      to += out.stride;
    }
  });
}

// Within each block of four lanes, lane i is the sum of the lanes of argument i.
template <class D, class V>
HWY_INLINE V sums_of_blocks(D d, V a, V b, V c, V e) {
  const V first = hn::InterleaveLower(d, a, c) + hn::InterleaveUpper(d, a, c);
  const V second = hn::InterleaveLower(d, b, e) + hn::InterleaveUpper(d, b, e);
  return hn::InterleaveLower(d, first, second) + hn::InterleaveUpper(d, first, second);
}

template <class D, class V>
HWY_INLINE auto fold_blocks([[maybe_unused]] D d, V lanes) {
  if constexpr (hn::MaxLanes(D()) == 4) {
    return lanes;
  } else {
    const hn::Half<D> half;
    return fold_blocks(half, hn::LowerHalf(half, lanes) + hn::UpperHalf(half, lanes));
  }
}

void add_gram(Window<const float> rows, Size size, Window<double> sums) {
  const hn::CappedTag<float, 16> d;
  // Sixteen sums fit only where there are 32 registers.
  constexpr int kRows = HWY_TARGET == HWY_AVX3 || HWY_ARCH_ARM_A64 ? 4 : 2;
  for (int i = 0; i < size.height; i += kRows) {
    for (int j = 0; j < i + kRows; j += 4) {
      decltype(hn::Zero(d)) products[kRows][4];
      for (auto& row : products) row[0] = row[1] = row[2] = row[3] = hn::Zero(d);
      for (int x = 0; x < size.width; x += static_cast<int>(hn::Lanes(d))) {
        for (int r = 0; r < kRows; ++r) {
          const auto values = hn::LoadU(d, rows[i + r] + x);
          for (int c = 0; c < 4; ++c)
            products[r][c] = hn::MulAdd(values, hn::LoadU(d, rows[j + c] + x), products[r][c]);
        }
      }
      for (int r = 0; r < kRows; ++r) {
        float totals[4];
        const auto& p = products[r];
        hn::StoreU(fold_blocks(d, sums_of_blocks(d, p[0], p[1], p[2], p[3])), hn::Full128<float>(), totals);
        for (int c = 0; c < 4; ++c) sums[i + r][j + c] += totals[c];
      }
    }
  }
}

void cell_errors(ConstSamples a, ConstSamples b, ConstSamples target, float mean_share, Window<float> out, Size size) {
  for_each_span<float, 4>(size.width, [&](auto d, int x) HWY_ATTR {
    const hn::Rebind<Sample, decltype(d)> narrow;
    const hn::RebindToSigned<decltype(d)> wide;
    const hn::CappedTag<float, hn::MaxLanes(decltype(d)()) / kCell> cells;
    const auto firsts = hn::IndicesFromVec(d, hn::ShiftLeft<2>(hn::Iota(wide, 0)) & hn::Set(wide, hn::Lanes(d) - 1));
    for (int top = 0; top < size.height; top += kCell) {
      auto sum = hn::Zero(d);
      auto squares = sum;
      for (int y = top; y < top + kCell; ++y) {
        const auto mean = hn::ShiftRight<1>(hn::LoadU(narrow, a[y] + x) + hn::LoadU(narrow, b[y] + x));
        const auto error = hn::ConvertTo(d, hn::PromoteTo(wide, mean - hn::LoadU(narrow, target[y] + x)));
        sum += error;
        squares = hn::MulAdd(error, error, squares);
      }
      auto errors = hn::NegMulAdd(sum * sum, hn::Set(d, mean_share / kCell), squares);
      errors += hn::Shuffle2301(errors);
      errors += hn::Shuffle1032(errors);
      hn::StoreU(lowest(cells, hn::TableLookupLanes(errors, firsts)), cells, out[top / kCell] + x / kCell);
    }
  });
}

void average(ConstSamples a, ConstSamples b, Samples out, Size size) {
  for_each_span<Sample, 4>(size.width, [&](auto d, int x) HWY_ATTR {
    for (int y = 0; y < size.height; ++y) {
      hn::StoreU(hn::ShiftRight<1>(hn::LoadU(d, a[y] + x) + hn::LoadU(d, b[y] + x)), d, out[y] + x);
    }
  });
}

void mix_channels(Triples<const uint16_t> in, const float* weights, Sample* out, int width) {
  for_each_span<float, 1>(width, [&](auto d, int x) HWY_ATTR {
    const hn::Rebind<Sample, decltype(d)> narrow;
    auto sum = hn::Set(d, weights[3]);
    for (int c = 0; c < 3; ++c) sum = hn::MulAdd(load_real(d, in[c] + x), hn::Set(d, weights[c]), sum);
    sum = hn::Clamp(sum, hn::Set(d, -kSampleLimit), hn::Set(d, kSampleLimit));
    hn::StoreU(hn::DemoteTo(narrow, hn::NearestInt(sum)), narrow, out + x);
  });
}

void add_mixed_squares(Triples<const uint16_t> a, Triples<const uint16_t> b, const float (*weights)[3], double* squares,
                       int width) {
  constexpr int kLanes = 16;
  alignas(64) float lanes[3][kLanes] = {};
  for_each_span<float, 1>(width, [&](auto d, int x) HWY_ATTR {
    const auto error = [&](int c) HWY_ATTR { return load_real(d, a[c] + x) - load_real(d, b[c] + x); };
    for (int i = 0; i < 3; ++i) {
      auto sum = error(0) * hn::Set(d, weights[i][0]);
      for (int c = 1; c < 3; ++c) sum = hn::MulAdd(error(c), hn::Set(d, weights[i][c]), sum);
      hn::Store(hn::MulAdd(sum, sum, hn::Load(d, lanes[i])), d, lanes[i]);
    }
  });
  for (int i = 0; i < 3; ++i) squares[i] += std::accumulate(lanes[i], lanes[i] + kLanes, 0.0);
}

void add_weighted_differences(ConstSamples a, ConstSamples b, const float* weights, Window<float> sums, int width) {
  for_each_span<float, 4>(width, [&](auto d, int x) HWY_ATTR {
    float spread[hn::MaxLanes(decltype(d)())];
    for (size_t i = 0; i < std::size(spread); ++i) spread[i] = weights[x / kCell + i / kCell];
    for (int y = 0; y < kCell; ++y) {
      const auto sum =
          hn::MulAdd(load_difference(d, a[y] + x, b[y] + x), hn::LoadU(d, spread), hn::LoadU(d, sums[y] + x));
      hn::StoreU(sum, d, sums[y] + x);
    }
  });
}

template <class D>
HWY_INLINE auto load_samples(D d, const Sample* samples) {
  return hn::ConvertTo(d, load_wide(hn::RebindToSigned<D>(), samples));
}

template <class D, class V>
HWY_INLINE void store_nearest_samples(D d, V values, Sample* out) {
  const hn::Rebind<Sample, D> narrow;
  const auto clipped = hn::Min(hn::Max(values, hn::Set(d, -kSampleLimit)), hn::Set(d, kSampleLimit));
  hn::StoreU(hn::DemoteTo(narrow, hn::NearestInt(clipped)), narrow, out);
}

void add_scaled(ConstSamples in, float scale, Window<float> sums, Size size) {
  for_each_span<float, 2>(size.width, [&](auto d, int x) HWY_ATTR {
    for (int y = 0; y < size.height; ++y)
      hn::StoreU(hn::MulAdd(load_samples(d, in[y] + x), hn::Set(d, scale), hn::LoadU(d, sums[y] + x)), d, sums[y] + x);
  });
}

void add_scaled_differences(const Sample* base, const Sample* a, const Sample* b, const float* factors, Sample* out,
                            int width) {
  for_each_span<float, 4>(width, [&](auto d, int x) HWY_ATTR {
    store_nearest_samples(
        d, hn::MulAdd(load_difference(d, a + x, b + x), hn::LoadU(d, factors + x), load_samples(d, base + x)), out + x);
  });
}

void follow_forces(const Sample* in, const Sample* home, float own_weight, const float* forces, const float* weights,
                   Sample* out, int width) {
  for_each_span<float, 4>(width, [&](auto d, int x) HWY_ATTR {
    const auto force =
        hn::MulAdd(load_difference(d, home + x, in + x), hn::Set(d, own_weight), hn::LoadU(d, forces + x));
    store_nearest_samples(d, load_samples(d, in + x) + force / hn::LoadU(d, weights + x), out + x);
  });
}

}  // namespace
#endif
}  // namespace gfc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

GFC_SIMD_KERNELS(gfc, SearchKernels, GFC_SEARCH_KERNELS)

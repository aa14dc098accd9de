#include <array>

#include "kernels/search_kernels.h"
#include "kernels/targets.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/search_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/spans-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gfc::HWY_NAMESPACE {
#if HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128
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

// A depth that is known when compiling unrolls the small blocks, which are the most frequent.
template <int kDepth>
void multiply_fixed(const float* HWY_RESTRICT a, const float* HWY_RESTRICT b, float* HWY_RESTRICT product, Size size) {
  const Window<const float> left{a, kDepth};
  const Window<const float> right{b, size.width};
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

void multiply(const float* a, const float* b, float* product, Size size, int depth) {
  static constexpr std::array kByDepth{multiply_fixed<4>, multiply_fixed<8>, multiply_fixed<16>, multiply_fixed<32>,
                                       multiply_fixed<64>};
  kByDepth[floor_log2(depth) - 2](a, b, product, size);
}

float curve_sum(const float* values, int count, const CostCurve& curve, float& energy) {
  const hn::CappedTag<float, 16> d;
  const hn::RebindToSigned<decltype(d)> bits;
  const auto one = hn::Set(d, 1.0F);
  auto sum = hn::Zero(d);
  auto squares = sum;
  for (int i = 0; i < count; i += static_cast<int>(hn::Lanes(d))) {
    const auto square = hn::LoadU(d, values + i) * hn::LoadU(d, values + i);
    const auto logarithm = hn::BitCast(bits, hn::MulAdd(square, hn::Set(d, curve.scale), one)) - hn::BitCast(bits, one);
    const auto coded =
        hn::MulAdd(hn::ConvertTo(d, logarithm), hn::Set(d, curve.octave * 0x1p-23F), hn::Set(d, curve.base));
    sum += hn::Min(square * hn::Set(d, curve.slope), coded);
    squares += square;
  }
  energy = total(d, squares);
  return total(d, sum);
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

void gather_differences(ConstSamples a, ConstSamples b, float scale, float* out, Size size) {
  const Window<float> rows{out, size.width};
  for_each_span<float, 4>(size.width, [&](auto d, int x) HWY_ATTR {
    for (int y = 0; y < size.height; ++y)
      hn::StoreU(load_difference(d, a[y] + x, b[y] + x) * hn::Set(d, scale), d, rows[y] + x);
  });
}

void add_gram(Window<const float> rows, Size size, Window<double> sums) {
  const hn::CappedTag<float, 16> d;
  for (int i = 0; i < size.height; i += 4) {
    for (int j = 0; j < i + 4; j += 2) {
      auto a0 = hn::Zero(d), a1 = a0, a2 = a0, a3 = a0;  // NOLINT(readability-isolate-declaration)
      auto b0 = hn::Zero(d), b1 = b0, b2 = b0, b3 = b0;  // NOLINT(readability-isolate-declaration)
      for (int x = 0; x < size.width; x += static_cast<int>(hn::Lanes(d))) {
        const auto first = hn::LoadU(d, rows[j] + x);
        const auto second = hn::LoadU(d, rows[j + 1] + x);
        const auto add = [&](int row, auto& a, auto& b) HWY_ATTR {
          const auto values = hn::LoadU(d, rows[row] + x);
          a = hn::MulAdd(values, first, a);
          b = hn::MulAdd(values, second, b);
        };
        add(i, a0, b0);
        add(i + 1, a1, b1);
        add(i + 2, a2, b2);
        add(i + 3, a3, b3);
      }
      const auto store = [&](int row, auto a, auto b) HWY_ATTR {
        sums[row][j] += total(d, a);
        sums[row][j + 1] += total(d, b);
      };
      store(i, a0, b0);
      store(i + 1, a1, b1);
      store(i + 2, a2, b2);
      store(i + 3, a3, b3);
    }
  }
}

void column_errors(ConstSamples a, ConstSamples b, ConstSamples target, float mean_share, float* out, int width) {
  for_each_span<float, 4>(width, [&](auto d, int x) HWY_ATTR {
    const hn::Rebind<Sample, decltype(d)> narrow;
    auto sum = hn::Zero(d);
    auto squares = sum;
    for (int y = 0; y < 4; ++y) {
      const auto mean = hn::ShiftRight<1>(hn::LoadU(narrow, a[y] + x) + hn::LoadU(narrow, b[y] + x));
      const auto error =
          hn::ConvertTo(d, hn::PromoteTo(hn::RebindToSigned<decltype(d)>(), mean - hn::LoadU(narrow, target[y] + x)));
      sum += error;
      squares = hn::MulAdd(error, error, squares);
    }
    hn::StoreU(hn::NegMulAdd(sum * sum, hn::Set(d, mean_share / 4), squares), d, out + x);
  });
}

void average(ConstSamples a, ConstSamples b, Samples out, Size size) {
  for_each_span<Sample, 4>(size.width, [&](auto d, int x) HWY_ATTR {
    for (int y = 0; y < size.height; ++y) {
      hn::StoreU(hn::ShiftRight<1>(hn::LoadU(d, a[y] + x) + hn::LoadU(d, b[y] + x)), d, out[y] + x);
    }
  });
}

}  // namespace

const SearchKernels* search_kernel_set() {
  static constexpr SearchKernels kSet = {multiply,           curve_sum, squared_error, error_product,
                                         gather_differences, add_gram,  column_errors, average};
  return &kSet;
}

#endif
}  // namespace gfc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gfc {

std::vector<const SearchKernels*> simd_search_kernels() {
  return usable_sets<SearchKernels>(GFC_COMPILED_SETS(search_kernel_set));
}

const SearchKernels& search_kernels() {
  static const SearchKernels& best =
      simd_search_kernels().empty() ? plain_search_kernels() : *simd_search_kernels().front();
  return best;
}

}  // namespace gfc
#endif

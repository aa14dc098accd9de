#include "kernels/block_kernels.h"

#define HWY_TARGET_INCLUDE "kernels/block_simd.cpp"
#include "kernels/each_target-inl.h"
#include "kernels/spans-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gfc::HWY_NAMESPACE {
#if GFC_TARGET_HAS_SIMD
namespace {

LevelSurvey dequantise(const int32_t* levels, int step, int32_t* coefficients, Size size) {
  const hn::CappedTag<int32_t, 16> d;
  const hn::RebindToUnsigned<decltype(d)> positive;
  // So many steps are beyond any coefficient, and their product still fits.
  const auto most_steps = hn::Set(d, 32 * kMaxCoefficient >> floor_log2(step));
  auto total = hn::Zero(positive);
  auto last = hn::Zero(d);
  auto right = last;
  for (int i = 0; i < size.width * size.height; i += static_cast<int>(hn::Lanes(d))) {
    const auto level = hn::LoadU(d, levels + i);
    const auto steps = hn::Abs(level);
    const auto value = hn::Min(hn::ShiftRight<4>(hn::Min(steps, most_steps) * hn::Set(d, step) + hn::Set(d, 8)),
                               hn::Set(d, kMaxCoefficient));
    hn::StoreU(hn::IfThenElse(level < hn::Zero(d), hn::Neg(value), value), d, coefficients + i);
    total += hn::BitCast(positive, hn::ShiftRight<1>(steps + hn::Set(d, 1)));
    const auto index = hn::IfThenZeroElse(level == hn::Zero(d), hn::Iota(d, 0) + hn::Set(d, i));
    last = hn::Max(last, index);
    right = hn::Max(right, index & hn::Set(d, size.width - 1));
  }
  return {hn::GetLane(hn::SumOfLanes(positive, total)),
          {hn::GetLane(hn::MaxOfLanes(d, right)) + 1,
           (hn::GetLane(hn::MaxOfLanes(d, last)) >> floor_log2(size.width)) + 1}};
}

void transform_lines(const int32_t (*lines)[kSuperblock], ConstMatrix basis, int32_t (*spectra)[kSuperblock], int count,
                     int depth) {
  for_each_span<int32_t, 4>(count, [&](auto d, int x) HWY_ATTR {
    auto first = hn::Set(d, 1 << (kBasisBits - 1));
    auto second = first;
    for (int k = 0; k < depth; ++k) {
      const auto row = hn::LoadU(d, basis[k] + x);
      first += row * hn::Set(d, lines[0][k]);
      second += row * hn::Set(d, lines[1][k]);
    }
    hn::StoreU(hn::ShiftRight<kBasisBits>(first), d, spectra[0] + x);
    hn::StoreU(hn::ShiftRight<kBasisBits>(second), d, spectra[1] + x);
  });
}

void sum_products(ConstSamples rows, int count, int64_t* sums, int64_t (*products)[3]) {
  const hn::Full128<Sample> d;
  const hn::Full128<int32_t> wide;
  const auto pair_products = [&](auto a, auto b) HWY_ATTR {
    auto odd = hn::Zero(wide);
    const auto even = hn::ReorderWidenMulAccumulate(wide, a, b, hn::Zero(wide), odd);
    return hn::RearrangeToOddPlusEven(even, odd);
  };
  // A sum of products may wrap around. The sum of their high parts tells how often it did.
  constexpr int kLowBits = 16;
  hn::Vec<decltype(wide)> totals[3];
  hn::Vec<decltype(wide)> wrapped[2][3];
  hn::Vec<decltype(wide)> high[2][3];
  for (int j = 0; j < 3; ++j) totals[j] = wrapped[0][j] = wrapped[1][j] = high[0][j] = high[1][j] = hn::Zero(wide);
  for (int x = 0; x < count; x += 8) {
    for (int j = 0; j < 3; ++j) {
      totals[j] += pair_products(hn::LoadU(d, rows[j] + x), hn::Set(d, 1));
      for (int i = 0; i <= std::min(j, 1); ++i) {
        const auto product = pair_products(hn::LoadU(d, rows[i] + x), hn::LoadU(d, rows[j] + x));
        wrapped[i][j] += product;
        high[i][j] += hn::ShiftRight<kLowBits>(product);
      }
    }
  }
  const auto total = [&](auto lanes) HWY_ATTR { return hn::GetLane(hn::SumOfLanes(wide, lanes)); };
  for (int j = 0; j < 3; ++j) {
    sums[j] = total(totals[j]);
    for (int i = 0; i <= std::min(j, 1); ++i) {
      products[i][j] =
          int64_t{total(high[i][j])} * (1 << kLowBits) + total(wrapped[i][j] - hn::ShiftLeft<kLowBits>(high[i][j]));
    }
  }
}

}  // namespace
#endif
}  // namespace gfc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

GFC_SIMD_KERNELS(gfc, BlockKernels, GFC_BLOCK_KERNELS)

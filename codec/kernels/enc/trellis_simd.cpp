#include "kernels/enc/trellis_kernels.h"

#define HWY_TARGET_INCLUDE "kernels/enc/trellis_simd.cpp"
#include "kernels/each_target-inl.h"
#include "kernels/spans-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gfc::HWY_NAMESPACE {
#if GFC_TARGET_HAS_SIMD
namespace {

using RealTag = hn::CappedTag<float, LevelRun::kGroup>;
using WholeTag = hn::RebindToSigned<RealTag>;
using Reals = hn::Vec<RealTag>;
using Wholes = hn::Vec<WholeTag>;

HWY_INLINE Reals real(float value) { return hn::Set(RealTag(), value); }
HWY_INLINE Reals real(Wholes values) { return hn::ConvertTo(RealTag(), values); }

HWY_INLINE Reals rough_log2(Reals value) {
  return hn::MulSub(real(hn::BitCast(WholeTag(), value)), real(0x1p-23F), real(127));
}

struct BinBits {
  HWY_INLINE explicit BinBits(Wholes logit) {
    const Reals lead = real(logit) * real(kBitsPerLogit);
    const Reals size = hn::Abs(lead);
    Reals power = hn::MulAdd(hn::MulAdd(size, real(Softplus::kBend), real(Softplus::kSlope)), size, real(1));
    for (int i = 0; i < 3; ++i) power *= power;
    zero = hn::Max(lead, real(0)) + real(1) / hn::MulAdd(power, real(1 - Softplus::kBase), real(Softplus::kBase));
    one = zero - lead;
  }

  Reals zero;
  Reals one;
};

void price_levels(LevelRun& run, int count, float error_weight, Window<int32_t> magnitudes) {
  const RealTag d;
  const WholeTag whole;
  for (int i = 0; i < count; i += static_cast<int>(hn::Lanes(d))) {
    const Reals size = hn::Load(d, run.sizes + i);
    const BinBits later(hn::Load(whole, run.later_logits + i));
    const bool has_escapes = !hn::AllTrue(d, size < real(2 * kUnaryLevels - 3));
    for (int q = 0; q < 2; ++q) {
      Wholes logits[4];
      hn::LoadInterleaved4(whole, run.logits[q][i], logits[0], logits[1], logits[2], logits[3]);
      const BinBits bins[4] = {BinBits(logits[0]), BinBits(logits[1]), BinBits(logits[2]), BinBits(logits[3])};
      const Reals second = real(1) + bins[0].one;  // With the sign.
      const Reals third = second + bins[1].one;
      const Reals fourth = third + bins[2].one;
      const Reals fifth = fourth + bins[3].one;
      const auto cost_of = [&](Wholes magnitude, Reals if_below_three) HWY_ATTR {
        const Reals m = real(magnitude);
        Reals stop = later.zero;
        if (has_escapes) {
          const Reals span = hn::Max(real(hn::Load(whole, run.close_sums + i)) / real(24), real(2));
          const Reals escape = hn::MulAdd(rough_log2(m - real(kUnaryLevels) + span), real(2), real(0.5F));
          stop = hn::IfThenElse(m < real(kUnaryLevels), stop, escape - rough_log2(span));
        }
        Reals bits = hn::MulAdd(hn::Min(m, real(kUnaryLevels)) - real(4), later.one, fifth + stop);
        bits = hn::IfThenElse(m < real(3), if_below_three, hn::IfThenElse(m < real(4), fourth + bins[3].zero, bits));
        const Reals value = m + m - real(static_cast<float>(q));
        return hn::MulAdd(value * (value - size - size), real(error_weight), bits);
      };
      const Wholes below = hn::ConvertTo(whole, (size + real(static_cast<float>(q))) * real(0.5F));
      const Wholes one = hn::Set(whole, 1);
      const Wholes even = hn::AndNot(one, below + one);
      const Reals even_cost = cost_of(even, third + bins[2].zero);
      const auto pays = hn::And(even_cost<bins[0].zero, real(even)> real(0));
      hn::Store(hn::IfThenElse(pays, even_cost, bins[0].zero), d, run.costs[2 * q] + i);
      hn::Store(cost_of(below | one, second + bins[1].zero), d, run.costs[2 * q + 1] + i);
      hn::StoreU(hn::IfThenElseZero(hn::RebindMask(whole, pays), even), whole, magnitudes[2 * q] + i);
      hn::StoreU(below | one, whole, magnitudes[2 * q + 1] + i);
    }
  }
}

// The even states lead to the lower four, and the odd ones to the upper.
void advance_states(float* costs, const LevelRun& run, int first, int count, uint8_t* odd) {
  const hn::Full128<float> d;
  auto lower = hn::LoadU(d, costs);
  auto upper = hn::LoadU(d, costs + 4);
  for (int i = 0; i < count; ++i) {
    const auto branch = [&](int index) HWY_ATTR { return hn::Set(d, run.costs[index][first + i]); };
    const auto evens = hn::ConcatEven(d, upper, lower);
    const auto odds = hn::ConcatOdd(d, upper, lower);
    const decltype(lower) ways[4] = {evens + branch(0), hn::Shuffle1032(evens) + branch(1),
                                     hn::Shuffle0123(odds) + branch(2), hn::Shuffle2301(odds) + branch(3)};
    lower = hn::Min(ways[0], ways[1]);
    upper = hn::Min(ways[2], ways[3]);
    uint8_t masks[2][8] = {};
    hn::StoreMaskBits(d, ways[1] < ways[0], masks[0]);
    hn::StoreMaskBits(d, ways[3] < ways[2], masks[1]);
    odd[i] = static_cast<uint8_t>(masks[0][0] | masks[1][0] << 4);
  }
  hn::StoreU(lower, d, costs);
  hn::StoreU(upper, d, costs + 4);
}

// The even states lead to the lower half and the odd ones to the upper, each to its own half's index with some bits
// flipped.
void advance_wide_states(float* costs, const LevelRun& run, int first, int count, uint64_t* odd) {
  const hn::CappedTag<float, 16> d;
  const hn::RebindToSigned<decltype(d)> indices;
  constexpr int kLanes = hn::MaxLanes(d);
  constexpr int kHalf = std::size(kWideNextState) / 2;
  constexpr int kVectors = kHalf / kLanes;
  hn::Vec<decltype(d)> now[2 * kVectors];
  for (int v = 0; v < 2 * kVectors; ++v) now[v] = hn::LoadU(d, costs + v * kLanes);
  for (int i = 0; i < count; ++i) {
    hn::Vec<decltype(d)> from[2][kVectors];
    for (int v = 0; v < kVectors; ++v) {
      from[0][v] = hn::ConcatEven(d, now[2 * v + 1], now[2 * v]);
      from[1][v] = hn::ConcatOdd(d, now[2 * v + 1], now[2 * v]);
    }
    uint64_t bits = 0;
    HWY_UNROLL(16)
    for (int v = 0; v < 2 * kVectors; ++v) {
      const int quantiser = v / kVectors;
      const auto way = [&](int parity) HWY_ATTR {
        const int flips = kWideNextState[quantiser][parity] % kHalf;
        auto cost = from[quantiser][(v % kVectors) ^ (flips / kLanes)];
        if (flips % kLanes != 0)
          cost = hn::TableLookupLanes(cost,
                                      hn::IndicesFromVec(d, hn::Iota(indices, 0) ^ hn::Set(indices, flips % kLanes)));
        return cost + hn::Set(d, run.costs[2 * quantiser + parity][first + i]);
      };
      const auto by_even = way(0);
      const auto by_odd = way(1);
      now[v] = hn::Min(by_even, by_odd);
      uint8_t mask[8] = {};
      hn::StoreMaskBits(d, by_odd < by_even, mask);
      bits |= static_cast<uint64_t>(mask[0] | mask[1] << 8) << (v * kLanes);
    }
    odd[i] = bits;
  }
  for (int v = 0; v < 2 * kVectors; ++v) hn::StoreU(now[v], d, costs + v * kLanes);
}

void add_diagonal_gains(const float* values, Size size, float slope, float base, float* sums) {
  const Window<const float> rows{values, size.width};
  for_each_span<float, 4>(size.width, [&](auto d, int x) HWY_ATTR {
    for (int y = 0; y < size.height; ++y) {
      const auto value = hn::LoadU(d, rows[y] + x);
      const auto gain = hn::MulSub(value * value, hn::Set(d, slope), hn::Set(d, base));
      const auto pays = gain > hn::Zero(d);
      if (hn::AllFalse(d, pays)) continue;
      hn::StoreU(hn::LoadU(d, sums + x + y) + hn::IfThenElseZero(pays, gain), d, sums + x + y);
    }
  });
}

}  // namespace
#endif
}  // namespace gfc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

GFC_SIMD_KERNELS(gfc, TrellisKernels, GFC_TRELLIS_KERNELS)

#include "tools/exact/kernels.h"

#define HWY_TARGET_INCLUDE "tools/exact/kernels_simd.cpp"
#include "kernels/each_target-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gfc::exact::HWY_NAMESPACE {
#if GFC_TARGET_HAS_SIMD
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<int32_t, kVectorMultiple> kWords;
constexpr hn::Repartition<int16_t, decltype(kWords)> kHalves;
constexpr hn::Repartition<int64_t, decltype(kWords)> kWide;
using Words = hn::Vec<decltype(kWords)>;
using Wide = hn::Vec<decltype(kWide)>;

HWY_INLINE int lanes() { return static_cast<int>(hn::Lanes(kWords)); }

HWY_INLINE Words load(const int32_t* from) { return hn::LoadU(kWords, from); }

HWY_INLINE Words odd_lanes(Words words) {
  const hn::RebindToUnsigned<decltype(kWide)> bits;
  return hn::BitCast(kWords, hn::ShiftRight<32>(hn::BitCast(bits, words)));
}

HWY_INLINE Wide add_products(Wide sum, Words a, Words b) {
  return hn::Add(sum, hn::Add(hn::MulEven(a, b), hn::MulEven(odd_lanes(a), odd_lanes(b))));
}

HWY_INLINE int64_t total(Wide sums) { return hn::GetLane(hn::SumOfLanes(kWide, sums)); }

HWY_INLINE Words add_pair_products(Words sum, Words pairs, int32_t pair) {
  Words rest = hn::Zero(kWords);
  const Words part = hn::ReorderWidenMulAccumulate(kWords, hn::BitCast(kHalves, pairs),
                                                   hn::BitCast(kHalves, hn::Set(kWords, pair)), rest, rest);
  return hn::Add(sum, hn::RearrangeToOddPlusEven(part, rest));
}

int64_t dot(const int32_t* a, const int32_t* b, int size) {
  Wide sums = hn::Zero(kWide);
  for (int i = 0; i < size; i += lanes()) sums = add_products(sums, load(a + i), load(b + i));
  return total(sums);
}

void pack(const int32_t* vector, int size, int damping, bool second, int32_t* pairs) {
  Words largest = hn::Zero(kWords);
  for (int i = 0; i < size; i += lanes()) largest = hn::Max(largest, hn::Abs(load(vector + i)));
  const Words gain = hn::Set(kWords, training_gain(hn::GetLane(hn::MaxOfLanes(kWords, largest)), damping));
  const Words half = hn::Set(kWords, 1 << (kGainBits - 1));
  for (int i = 0; i < size; i += lanes()) {
    const Words scaled = hn::ShiftRight<kGainBits>(hn::Add(hn::Mul(load(vector + i), gain), half));
    const Words packed =
        second ? hn::Or(load(pairs + i), hn::ShiftLeft<16>(scaled)) : hn::And(scaled, hn::Set(kWords, 0xffff));
    hn::StoreU(packed, kWords, pairs + i);
  }
}

// Four rows at a time share each load of the pairs.
void accumulate(const int32_t* pairs, int pair_count, int size, int decay_shift, int32_t* moments) {
  const auto decayed = [&](const int32_t* from)
                           HWY_ATTR { return hn::Sub(load(from), hn::ShiftRightSame(load(from), decay_shift)); };
  for (int i = 0; i < size; i += 4) {
    for (int j = 0; j < size; j += lanes()) {
      int32_t* corner = moments + i * size + j;
      Words row0 = decayed(corner), row1 = decayed(corner + size);
      Words row2 = decayed(corner + 2 * size), row3 = decayed(corner + 3 * size);
      for (const int32_t* pair = pairs; pair < pairs + pair_count * size; pair += size) {
        const Words columns = load(pair + j);
        row0 = add_pair_products(row0, columns, pair[i]);
        row1 = add_pair_products(row1, columns, pair[i + 1]);
        row2 = add_pair_products(row2, columns, pair[i + 2]);
        row3 = add_pair_products(row3, columns, pair[i + 3]);
      }
      hn::StoreU(row0, kWords, corner);
      hn::StoreU(row1, kWords, corner + size);
      hn::StoreU(row2, kWords, corner + 2 * size);
      hn::StoreU(row3, kWords, corner + 3 * size);
    }
  }
}

void blend(const int32_t* left, const int32_t* middle, const int32_t* right, int size, int32_t* sum) {
  for (int i = 0; i < size * size; i += lanes()) {
    hn::StoreU(hn::Add(hn::Add(load(left + i), load(right + i)), hn::ShiftLeft<1>(load(middle + i))), kWords, sum + i);
  }
}

// Each weight waits for the one before it. To shorten that chain, a group's products are taken with the old weights
// and then put right for the changes within the group.
void sweep(const int32_t* moments, int size, int ridge, int32_t* weights) {
  constexpr int kGroup = 8;
  for (int first = 0; first < size; first += kGroup) {
    int64_t products[kGroup];
    for (int k = 0; k < kGroup; ++k) products[k] = dot(moments + (first + k) * size, weights, size);
    for (int k = 0; k < kGroup && first + k < size - 1; ++k) {
      const int i = first + k;
      const int32_t relaxed = relaxed_weight(weights[i], products[k], moments[i * size + i], ridge);
      const int64_t change = relaxed - weights[i];
      weights[i] = relaxed;
      for (int later = k + 1; later < kGroup; ++later) products[later] += change * moments[(first + later) * size + i];
    }
  }
}

}  // namespace
#endif
}  // namespace gfc::exact::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

GFC_SIMD_KERNELS(gfc::exact, Kernels, GFC_LEAST_SQUARES_KERNELS)

#include <cstring>

#include "kernels/network_kernels.h"

#define HWY_WANT_AVX3_DL
#define HWY_TARGET_INCLUDE "kernels/network_simd.cpp"
#include "kernels/each_target-inl.h"
#include "kernels/spans-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gfc::HWY_NAMESPACE {
#if GFC_TARGET_HAS_SIMD
namespace {

using WordTag = hn::CappedTag<int32_t, kWordRun>;
using HalfTag = hn::Repartition<int16_t, WordTag>;
using Words = hn::Vec<WordTag>;
using Halves = hn::Vec<HalfTag>;
constexpr int kLanes = hn::MaxLanes(WordTag());

HWY_INLINE Words load(const Word* words) { return hn::LoadU(WordTag(), reinterpret_cast<const int32_t*>(words)); }

HWY_INLINE Words repeat(const void* word) {
  int32_t bits = 0;
  std::memcpy(&bits, word, sizeof(bits));
  return hn::Set(WordTag(), bits);
}

HWY_INLINE void store(Halves low_bytes, Halves high_bytes, Word* words) {
  hn::StoreU(hn::BitCast(WordTag(), low_bytes | hn::ShiftLeft<8>(high_bytes)), WordTag(),
             reinterpret_cast<int32_t*>(words));
}

HWY_INLINE Halves low_bytes(Words words) { return hn::BitCast(HalfTag(), words) & hn::Set(HalfTag(), 255); }
HWY_INLINE Halves high_bytes(Words words) { return hn::ShiftRight<8>(hn::BitCast(HalfTag(), words)); }

// Adds the four products of each word's bytes. Highway 1.0 has no such operation.
HWY_INLINE Words add_products(Words sum, Words values, Words weights) {
#if HWY_TARGET == HWY_AVX3_DL
  // Highway 1.0 does not enable this instruction's intrinsic.
  asm("vpdpbusd %2, %1, %0" : "+v"(sum.raw) : "v"(values.raw), "v"(weights.raw));
  return sum;
#else
#if HWY_TARGET == HWY_AVX3
  const Halves pairs{_mm512_maddubs_epi16(values.raw, weights.raw)};
#elif HWY_TARGET == HWY_AVX2
  const Halves pairs{_mm256_maddubs_epi16(values.raw, weights.raw)};
#elif HWY_TARGET == HWY_SSE4
  const Halves pairs{_mm_maddubs_epi16(values.raw, weights.raw)};
#else
  const Halves pairs = low_bytes(values) * hn::ShiftRight<8>(hn::ShiftLeft<8>(hn::BitCast(HalfTag(), weights))) +
                       high_bytes(values) * high_bytes(weights);
#endif
  Words odd = hn::Zero(WordTag());
  const Words even = hn::ReorderWidenMulAccumulate(WordTag(), pairs, hn::Set(HalfTag(), 1), hn::Zero(WordTag()), odd);
  return sum + hn::RearrangeToOddPlusEven(even, odd);
#endif
}

// Changes nothing. Without it, GCC 12 copies every sum twice in each round of the loop before.
template <size_t kRows, size_t kColumns>
HWY_INLINE void settle([[maybe_unused]] Words (&sums)[kRows][kColumns]) {
#if HWY_TARGET == HWY_AVX3_DL
  for (auto& row : sums) {
    for (Words& sum : row) asm volatile("" : "+v"(sum.raw));
  }
#endif
}

HWY_INLINE Halves clamped(Halves value, int low, int high) {
  return hn::Min(hn::Max(value, hn::Set(HalfTag(), static_cast<int16_t>(low))),
                 hn::Set(HalfTag(), static_cast<int16_t>(high)));
}

// The outputs of two sums, as the halves of each word.
HWY_INLINE Halves outputs_of(Words low, Words high, bool folds) {
  const Halves both = hn::OddEven(hn::BitCast(HalfTag(), hn::ShiftLeft<16 - kNetworkWeightBits>(high)),
                                  hn::BitCast(HalfTag(), hn::ShiftRight<kNetworkWeightBits>(low)));
  return hn::Min(folds ? hn::Abs(both) : hn::Max(both, hn::Zero(HalfTag())), hn::Set(HalfTag(), kMaxValue));
}

template <int kVectors>
HWY_INLINE void apply_to_span(const NetworkLayer layer, std::span<const Word* const> in, Window<Word> out, int x) {
  const ptrdiff_t inputs = kWordValues * std::ssize(in);
  for (int word = 0; word < layer.words; ++word) {
    Words sums[kWordValues][kVectors];
    for (int k = 0; k < kWordValues; ++k) {
      for (int v = 0; v < kVectors; ++v) sums[k][v] = hn::Set(WordTag(), layer.biases[kWordValues * word + k]);
    }
    const int8_t* weights = layer.weights + kWordValues * word * inputs;
    const Word* const* row = in.data();
    do {
      Words values[kVectors];
      for (int v = 0; v < kVectors; ++v) values[v] = load(*row + x + v * kLanes);
      for (int k = 0; k < kWordValues; ++k) {
        const Words weight = repeat(weights + k * inputs);
        for (int v = 0; v < kVectors; ++v) sums[k][v] = add_products(sums[k][v], values[v], weight);
      }
      weights += kWordValues;
    } while (++row != in.data() + in.size());
    settle(sums);
    for (int v = 0; v < kVectors; ++v) {
      store(outputs_of(sums[0][v], sums[2][v], layer.folds), outputs_of(sums[1][v], sums[3][v], layer.folds),
            out[word] + x + v * kLanes);
    }
  }
}

void apply_layer(const NetworkLayer& layer, std::span<const Word* const> in, Window<Word> out, int count) {
  constexpr int kVectors = kLanes == kWordRun ? 4 : 2;  // As many as leave the sums in registers.
  int x = 0;
  for (; x + kVectors * kLanes <= count; x += kVectors * kLanes) apply_to_span<kVectors>(layer, in, out, x);
  for (; x < count; x += kLanes) apply_to_span<1>(layer, in, out, x);
}

void quad_differences(ConstSamples to, ConstSamples from, const int16_t* gains, Word* out, int count) {
  const HalfTag d;
  for (int x = 0; x < 2 * count; x += 2 * kLanes) {
    const auto row = [&](int y) HWY_ATTR {
      const Halves value =
          hn::MulFixedPoint15(hn::LoadU(d, to[y] + x) - hn::LoadU(d, from[y] + x), hn::LoadU(d, gains + x));
      return hn::ShiftRight<4>(hn::ShiftLeft<3>(clamped(value, -24, 24)) + clamped(value, -96, 96) * hn::Set(d, 3) +
                               clamped(value, -528, 528) + hn::Set(d, 16 * kMiddleValue + 8));
    };
    store(row(0), row(1), out + x / 2);
  }
}

void sum_flows(Window<const Word> weights, Window<const Word> differences, int edges, const int16_t* scales,
               Samples out, int count) {
  const HalfTag d;
  const Halves middle = hn::Set(d, kMiddleValue);
  for (int x = 0; x < count; x += kLanes) {
    Halves upper = hn::Zero(d);
    Halves lower = upper;
    for (int edge = 0; edge < edges; ++edge) {
      const Words weight = load(weights[edge] + x);
      const Words difference = load(differences[edge] + x);
      upper += (low_bytes(weight) - middle) * (low_bytes(difference) - middle);
      lower += (high_bytes(weight) - middle) * (high_bytes(difference) - middle);
    }
    const Halves scale = hn::LoadU(d, scales + 2 * x);
    hn::StoreU(clamped(hn::MulFixedPoint15(upper, scale), -kSampleLimit, kSampleLimit), d, out[0] + 2 * x);
    hn::StoreU(clamped(hn::MulFixedPoint15(lower, scale), -kSampleLimit, kSampleLimit), d, out[1] + 2 * x);
  }
}

void add_changes(ConstSamples changes, int strength, Samples out, Size size) {
  for (int y = 0; y < size.height; ++y) {
    for_each_span<Sample, 2>(size.width, [&](auto d, int x) HWY_ATTR {
      const auto doubled = hn::ShiftLeft<1>(hn::LoadU(d, changes[y] + x));
      const auto sum =
          hn::LoadU(d, out[y] + x) + hn::MulFixedPoint15(doubled, hn::Set(d, static_cast<int16_t>(strength << 11)));
      hn::StoreU(hn::Min(hn::Max(sum, hn::Set(d, -kSampleLimit)), hn::Set(d, kSampleLimit)), d, out[y] + x);
    });
  }
}

void halve(ConstSamples in, Samples out, Size size) {
  for (int y = 0; y < size.height; ++y) {
    for_each_span<int32_t, 2>(size.width, [&](auto d, int x) HWY_ATTR {
      const hn::Repartition<Sample, decltype(d)> pairs;
      const hn::Rebind<Sample, decltype(d)> narrow;
      const auto columns =
          hn::BitCast(d, hn::LoadU(pairs, in[2 * y] + 2 * x) + hn::LoadU(pairs, in[2 * y + 1] + 2 * x));
      const auto sum = hn::ShiftRight<16>(columns) + hn::ShiftRight<16>(hn::ShiftLeft<16>(columns));
      hn::StoreU(hn::DemoteTo(narrow, hn::ShiftRight<2>(sum + hn::Set(d, 2))), narrow, out[y] + x);
    });
  }
}

void enlarge(ConstSamples in, Samples out, Size size) {
  for (int y = 0; y < 2 * size.height; ++y) {
    for_each_span<int32_t, 2>(size.width, [&](auto wide, int x) HWY_ATTR {
      const hn::Rebind<Sample, decltype(wide)> d;
      const hn::Repartition<Sample, decltype(wide)> pairs;
      const auto between = [&](auto near, auto far)
                               HWY_ATTR { return near + hn::MulFixedPoint15(far - near, hn::Set(d, 8192)); };
      const auto column = [&](int at) HWY_ATTR {
        return between(hn::LoadU(d, in[y / 2] + at), hn::LoadU(d, in[y / 2 + 2 * (y % 2) - 1] + at));
      };
      const auto even = hn::PromoteTo(wide, between(column(x), column(x - 1)));
      const auto odd = hn::ShiftLeft<16>(hn::PromoteTo(wide, between(column(x), column(x + 1))));
      hn::StoreU(hn::BitCast(pairs, odd | (even & hn::Set(wide, 0xffff))), pairs, out[y] + 2 * x);
    });
  }
}

}  // namespace
#endif
}  // namespace gfc::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

GFC_SIMD_KERNELS(gfc, NetworkKernels, GFC_NETWORK_KERNELS)

#include "tools/fast/kernels.h"

#define HWY_TARGET_INCLUDE "tools/fast/kernels_simd.cpp"
#include "kernels/each_target-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gfc::fast::HWY_NAMESPACE {
#if GFC_TARGET_HAS_SIMD
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<int32_t, kLanes / 2> kWords;
constexpr hn::RebindToFloat<decltype(kWords)> kFloats;
using Words = hn::Vec<decltype(kWords)>;
using Mask = hn::Mask<decltype(kWords)>;

HWY_INLINE int lanes() { return static_cast<int>(hn::Lanes(kWords)); }
HWY_INLINE Words all(int value) { return hn::Set(kWords, value); }
HWY_INLINE Words load(const int32_t* from) { return hn::LoadU(kWords, from); }
HWY_INLINE void store(Words words, int32_t* to) { hn::StoreU(words, kWords, to); }
HWY_INLINE Words clamp(Words words, Words low, Words high) { return hn::Min(hn::Max(words, low), high); }
HWY_INLINE Words where(Mask mask, int value) { return hn::IfThenElseZero(mask, all(value)); }
// `signs` are -1 or 0.
HWY_INLINE Words negated(Words words, Words signs) { return (words ^ signs) - signs; }

HWY_INLINE Words values_in(Words words) { return hn::ShiftRight<kValueShift>(words); }
HWY_INLINE Words errors_in(Words words) {
  return hn::ShiftRight<32 - kErrorBits>(hn::ShiftLeft<32 - kErrorBits>(words));
}
HWY_INLINE Words wrapped(Words values) { return values_in(hn::ShiftLeft<kValueShift>(values)); }
HWY_INLINE Mask is_hole(Words words) { return hn::TestBit(words, all(kHoleBit)); }

// The last vector of a row overlaps the one before it.
void subtract(Window<const uint16_t> a, Window<const uint16_t> b, Window<int16_t> out, int width, int height) {
  const hn::Repartition<uint16_t, decltype(kWords)> halves;
  const hn::RebindToSigned<decltype(halves)> signed_halves;
  const int last = width - 2 * lanes();
  if (last < 0) return Kernels::kPlain.subtract(a, b, out, width, height);
  for (int y = 0; y < height; ++y) {
    const auto subtract_at = [&](int x) HWY_ATTR {
      const auto difference = hn::LoadU(halves, a[y] + x) - hn::LoadU(halves, b[y] + x);
      hn::StoreU(hn::BitCast(signed_halves, difference), signed_halves, out[y] + x);
    };
    for (int x = 0; x < last; x += 2 * lanes()) subtract_at(x);
    subtract_at(last);
  }
}

// Neighbouring samples are pairs as they lie, so even and odd columns are summed apart.
void sum_taps(std::span<const TapPair> taps, Window<const int16_t> errors, Window<int32_t> out, int width, int height) {
  const hn::Repartition<int16_t, decltype(kWords)> halves;
  const Words limit = all((1 << (kBaseBits - 1)) - 1);
  const auto with_hint = [&](Words sum, Words error) HWY_ATTR {
    return hn::ShiftLeft<kHintBits>(clamp(sum, hn::Neg(limit), limit)) |
           hn::Min(hn::ShiftLeft<2>(hn::Abs(error)), all((1 << kHintBits) - 1));
  };
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; x += 2 * lanes()) {
      Words even = all(0), even_rest = even, odd = even, odd_rest = even;
      for (const TapPair& tap : taps) {
        const int16_t* const samples = tap.samples + y * errors.stride + x;
        const auto weights = hn::BitCast(halves, all(std::bit_cast<int32_t>(tap.weights)));
        even = hn::ReorderWidenMulAccumulate(kWords, hn::LoadU(halves, samples), weights, even, even_rest);
        odd = hn::ReorderWidenMulAccumulate(kWords, hn::LoadU(halves, samples + 1), weights, odd, odd_rest);
      }
      const Words pairs = hn::BitCast(kWords, hn::LoadU(halves, errors[y] + x));
      even = with_hint(hn::RearrangeToOddPlusEven(even, even_rest), hn::ShiftRight<16>(hn::ShiftLeft<16>(pairs)));
      odd = with_hint(hn::RearrangeToOddPlusEven(odd, odd_rest), hn::ShiftRight<16>(pairs));
      hn::StoreInterleaved2(even, odd, kWords, out[y] + x);
    }
  }
}

void transpose(Window<const int32_t> from, Window<int32_t> to, int width, int height) {
  const hn::Full128<int32_t> d;
  const hn::Full128<int64_t> wide;
  for (int y = 0; y < height; y += 4) {
    for (int x = 0; x < width; x += 4) {
      const auto row0 = hn::LoadU(d, from[y] + x), row1 = hn::LoadU(d, from[y + 1] + x);
      const auto row2 = hn::LoadU(d, from[y + 2] + x), row3 = hn::LoadU(d, from[y + 3] + x);
      const auto store_two = [&](auto upper, auto lower, int column) HWY_ATTR {
        const auto a = hn::BitCast(wide, upper), b = hn::BitCast(wide, lower);
        hn::StoreU(hn::BitCast(d, hn::InterleaveLower(wide, a, b)), d, to[column] + y);
        hn::StoreU(hn::BitCast(d, hn::InterleaveUpper(wide, a, b)), d, to[column + 1] + y);
      };
      store_two(hn::InterleaveLower(d, row0, row1), hn::InterleaveLower(d, row2, row3), x);
      store_two(hn::InterleaveUpper(d, row0, row1), hn::InterleaveUpper(d, row2, row3), x + 2);
    }
  }
}

// The exponent and the first bit of a float count half octaves.
HWY_INLINE Words levels_of(Words activity) {
  const Words halves = hn::ShiftRight<22>(hn::BitCast(kWords, hn::ConvertTo(kFloats, activity)));
  return hn::Min(halves - all(2 * (127 + 3)), all(kLevels - 1));
}

void predict(const Predictor& predictor, const Diagonal& diagonal, Forecast& forecast) {
  const Window<const int32_t> words = diagonal.words;
  for (int i = 0, count = diagonal.count; i < count; i += lanes()) {
    const Words lane = hn::Iota(kWords, 0) + all(i);
    const Words x = all(diagonal.x) - lane - lane;
    const Words y = all(diagonal.y) + lane;
    const Mask has_left = x > all(0);
    const Mask has_top = y > all(0);
    const Mask is_inner = hn::And(has_left, has_top);
    const Words above = hn::IfThenElse(has_top, load(words[-2] + i - 1), all(word_of(0, false, kFirstError)));
    const Words west = hn::IfThenElse(has_left, load(words[-1] + i), above);
    const Words north = hn::IfThenElse(has_top, above, west);
    const Words north_west = hn::IfThenElse(is_inner, load(words[-3] + i - 1), north);
    const Words north_east =
        hn::IfThenElse(hn::And(has_top, x < all(predictor.width - 1)), load(words[-1] + i - 1), north);
    const Words far_west = hn::IfThenElse(x > all(1), load(words[-2] + i), west);
    const Words far_north = hn::IfThenElse(y > all(1), load(words[-4] + i - 2), north);

    const Words n = values_in(north);
    const Words w = values_in(west) - n, nw = values_in(north_west) - n, ne = values_in(north_east) - n;
    const Words ww = values_in(far_west) - n, nn = values_in(far_north) - n;
    const Words median = clamp(w - nw, hn::Min(w, all(0)), hn::Max(w, all(0)));
    const Words base = load(diagonal.bases + i);
    const auto& weights = predictor.weights;
    const Words sum = hn::ShiftRight<kHintBits>(base) + w * all(weights[0]) + nw * all(weights[1]) +
                      ne * all(weights[2]) + ww * all(weights[3]) + nn * all(weights[4]) + median * all(weights[5]);
    const Words whole = hn::ShiftRight<kWeightBits>(sum + all(1 << (kWeightBits - 1)));
    const Words fraction = sum - hn::ShiftLeft<kWeightBits>(whole);

    const auto size = [](Words word) HWY_ATTR { return hn::Abs(errors_in(word)); };
    const Words nearest = size(west) + size(north);
    const Words doubled = nearest + size(north_east) + hn::Abs(w) + hn::Abs(nw) + hn::Abs(ne);
    const Words level = levels_of(all(8) + (base & all((1 << kHintBits) - 1)) + nearest + size(north_west) +
                                  size(far_west) + size(far_north) + doubled + doubled);
    const Words octave = hn::Min(hn::ShiftRight<1>(level), all(kPatternLevels - 1));
    Words context = level + where(hn::Abs(fraction) > all(1 << (kWeightBits - 2)), kLevels);
    if (predictor.has_patterns) {
      Words pattern = all(0);
      for (const Words near : {w, all(0), nw, ne}) pattern += pattern + pattern + clamp(near - whole, all(-1), all(1));
      pattern = negated(pattern, hn::BroadcastSignBit(fraction)) + all(81 / 2);
      static_assert(kPatternLevels == 8);
      context = hn::ShiftLeft<2>(hn::ShiftLeft<3>(pattern) + octave) + where(ww == w, 1) + where(nn == all(0), 2);
    }
    context = hn::IfThenElse(is_inner, context + all(kFirstInnerContext), octave + where(has_top, kPatternLevels));
    if (predictor.has_holes) {
      const Words holes = where(is_hole(west), 4) | where(is_hole(north), 8) | where(is_hole(north_west), 16) |
                          where(is_hole(north_east), 32);
      const Words far_holes = where(is_hole(far_west), 1) | where(is_hole(far_north), 2);
      context = hn::IfThenElse(holes > all(0), holes + far_holes + all(kFirstHoleContext), context);
    }
    store(context, &forecast.contexts[i]);
    store(n + whole, &forecast.values[i]);
    store(fraction, &forecast.fractions[i]);
    store(n + w, &forecast.copies[0][i]);
    store(n, &forecast.copies[1][i]);
    store(n + ne, &forecast.copies[2][i]);
    store(n + nw, &forecast.copies[3][i]);
  }
}

void choose_numbers(const int32_t* words, int tolerance, int most_steps, int count, Forecast& forecast) {
  for (int i = 0; i < count; i += lanes()) {
    const Words value = values_in(load(words + i));
    const Words error = wrapped(value - load(&forecast.values[i]));
    Words size = hn::Abs(error);
    if (tolerance > 0) {
      const auto step = hn::Set(kFloats, static_cast<float>(2 * tolerance + 1));
      size = hn::ConvertTo(kWords, hn::Div(hn::ConvertTo(kFloats, size + all(tolerance)), step));
    }
    const Words residual = negated(size, hn::BroadcastSignBit(error ^ load(&forecast.fractions[i])));
    Words number = all(kFirstResidual) + size + size - where(residual > all(0), 1);
    for (int k = kCopies - 1; k >= 0; --k) {
      const Mask fits = hn::Abs(value - load(&forecast.copies[k][i])) < all(tolerance + 1);
      number = hn::IfThenElse(hn::And(fits, size > all(most_steps)), all(1 + k), number);
    }
    store(hn::IfThenZeroElse(is_hole(load(words + i)), number), &forecast.numbers[i]);
  }
}

void settle(const Forecast& forecast, int tolerance, int count, int32_t* words) {
  for (int i = 0; i < count; i += lanes()) {
    const Words number = load(&forecast.numbers[i]);
    const Words value = load(&forecast.values[i]);
    const Words fraction = load(&forecast.fractions[i]);
    const Words rank = hn::Max(number - all(kFirstResidual - 1), all(0));
    const Words signs = hn::BroadcastSignBit(hn::ShiftLeft<31>(rank) ^ fraction);
    Words change = negated(hn::ShiftRight<1>(rank), signs);
    if (tolerance > 0) change *= all(2 * tolerance + 1);
    for (int k = 0; k < kCopies; ++k)
      change = hn::IfThenElse(number == all(1 + k), load(&forecast.copies[k][i]) - value, change);
    const Words high = hn::ShiftLeft<kValueShift>(change);
    const Words error =
        hn::ShiftRight<kValueShift - 2>(high) - hn::ShiftRight<kWeightBits - 2>(fraction + all(1 << (kWeightBits - 3)));
    store((hn::ShiftLeft<kValueShift>(value) + high) | where(number == all(0), kHoleBit) |
              (clamp(error, all(-kMaxError), all(kMaxError)) & all(kHoleBit - 1)),
          words + i);
  }
}

void finish(const TileResult& tile, const SymbolRange& range, int width, int height) {
  const hn::Rebind<int16_t, decltype(kWords)> narrow;
  const auto [words, anchor, reference, symbols, errors] = tile;
  const Words lowest = all(range.lowest + INT16_MIN), highest = all(range.highest + INT16_MIN);
  const Words hole = all(range.hole + INT16_MIN);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; x += lanes()) {
      const ptrdiff_t at = y * anchor.stride + x;
      const Words word = load(words[y] + x);
      const Words symbol = values_in(word) + hn::PromoteTo(kWords, hn::LoadU(narrow, anchor.data + at)) +
                           hn::PromoteTo(kWords, hn::LoadU(narrow, reference + at));
      hn::StoreU(hn::DemoteTo(narrow, hn::IfThenElse(is_hole(word), hole, clamp(symbol, lowest, highest))), narrow,
                 symbols + at);
      hn::StoreU(hn::DemoteTo(narrow, errors_in(word)), narrow, errors + at);
    }
  }
}

}  // namespace
#endif
}  // namespace gfc::fast::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

GFC_SIMD_KERNELS(gfc::fast, Kernels, GFC_FAST_KERNELS)

#include "modes/superray/kernels.h"

#define HWY_TARGET_INCLUDE "modes/superray/kernels_simd.cpp"
#include "kernels/each_target-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gfc::superray::HWY_NAMESPACE {
#if GFC_TARGET_HAS_SIMD
namespace {

namespace hn = hwy::HWY_NAMESPACE;

static_assert(kTerms == kRun);
constexpr hn::CappedTag<int32_t, kRun> kWords;
constexpr hn::Rebind<float, decltype(kWords)> kFloats;
using Words = hn::Vec<decltype(kWords)>;

// A float's exponent and the top of its fraction are the coarse logarithm, plus this.
constexpr int kLogOffset = 127 * 256;

HWY_INLINE Words all(int value) { return hn::Set(kWords, value); }
HWY_INLINE Words load(const int32_t* values) { return hn::LoadU(kWords, values); }
HWY_INLINE Words float_bits(Words values) { return hn::BitCast(kWords, hn::ConvertTo(kFloats, values)); }
HWY_INLINE Words offset_log(Words sizes) { return hn::ShiftRight<15>(float_bits(sizes + all(kSizeFloor))); }

template <size_t kCount>
HWY_INLINE Words total(const int32_t* const (&rows)[kCount], size_t column) {
  Words sum = load(rows[0] + column);
  for (size_t i = 1; i < kCount; ++i) sum += load(rows[i] + column);
  return sum;
}

void foretell(const ClueRows& rows, const Weights& first, const Weights& second, Run& run) {
  const int lanes = static_cast<int>(hn::Lanes(kWords));
  Weights weights;
  for (int i = 0; i < kTerms; i += lanes)
    hn::StoreU(hn::ShiftRight<12>(load(&first[i]) + load(&second[i])), kWords, &weights[i]);
  for (int lane = 0; lane < run.count; lane += lanes) {
    const int c = run.first + lane;
    const Words above = hn::ShiftRight<8>(total(rows.above, c) * all(43));
    const Words forecasts = hn::ShiftRight<1>(total(rows.above_forecasts, c));
    const Words history = hn::ShiftRight<4>(load(rows.history + c));
    const Words centre = offset_log(hn::ShiftRight<2>(above + forecasts + history + all(run.tier)));
    Words sum = all(run.bias);
    int index = 0;
    const auto add_term = [&](Words term) HWY_ATTR {
      hn::StoreU(term, kWords, &run.terms[index][lane]);
      sum += term * all(weights[index++]);
    };
    const auto add_clue = [&](Words clue) HWY_ATTR { add_term(offset_log(clue) - centre); };
    add_clue(hn::ShiftRight<1>(load(rows.above[0] + c) + load(rows.above[1] + c)));
    add_clue(above);
    add_clue(forecasts);
    add_clue(history);
    add_clue(hn::ShiftRight<4>(load(rows.usual + c)));
    add_clue(hn::ShiftRight<2>(total(rows.earlier_around, c)));
    for (const int32_t* row : rows.others) add_clue(load(row + c));
    add_clue(all(run.tier));
    for (const int hint : run.hints) add_term(all(hint));
    const Words scales =
        hn::Clamp(centre + all(4 * 256 - kLogOffset) + hn::ShiftRight<8>(sum), all(0), all(kScales - 1));
    hn::StoreU(scales, kWords, &run.scales[lane]);
    const auto powers = hn::BitCast(kFloats, hn::ShiftLeft<15>(scales + all(kLogOffset)));
    hn::StoreU(hn::ConvertTo(kWords, powers), kWords, &run.forecasts[lane]);
  }
}

int learn(const Run& run, int shift, Weights& first, Weights& second) {
  const int lanes = static_cast<int>(hn::Lanes(kWords));
  Weights slopes{};
  int sum = 0;
  for (int lane = 0; lane < run.count; lane += lanes) {
    const Words forecasts = load(&run.forecasts[lane]);
    const Words octaves = hn::ShiftRight<23>(float_bits(forecasts + all(256))) - all(127 + 8);
    const Words gaps = (hn::ShiftLeft<4>(load(&run.sizes[lane])) - forecasts) >> octaves;
    const Words errors = hn::IfThenElseZero(hn::FirstN(kWords, run.count - lane), hn::Min(gaps, all(kMaxError)));
    for (int i = 0; i < kClues; ++i)
      slopes[i] += hn::GetLane(hn::SumOfLanes(kWords, load(&run.terms[i][lane]) * errors));
    sum += hn::GetLane(hn::SumOfLanes(kWords, errors));
  }
  for (int i = 0; i < kHints; ++i) slopes[kClues + i] = run.hints[i] * sum;
  for (int i = 0; i < kTerms; i += lanes) {
    const Words change = hn::ShiftRightSame(load(&slopes[i]) + all(1 << (shift - 1)), shift);
    for (int32_t* weights : {&first[i], &second[i]})
      hn::StoreU(hn::Clamp(load(weights) + change, all(-kMaxWeight), all(kMaxWeight)), kWords, weights);
  }
  return sum;
}

}  // namespace
#endif
}  // namespace gfc::superray::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

GFC_SIMD_KERNELS(gfc::superray, Kernels, GFC_SCALE_KERNELS)

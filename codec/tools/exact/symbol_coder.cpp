#include "tools/exact/symbol_coder.h"

#include <algorithm>
#include <functional>

namespace gfc::exact {
namespace {

// Stage 0 is the side, 1 to kLastStride are the strides, and the two after them are halvings.
constexpr int kNearHalving = kLastStride + 1;
constexpr int kFarHalving = kLastStride + 2;
constexpr int kStages = kFarHalving + 1;

// The near contexts are few, and a small table of them stays in the cache.
int decisions_to_remember(const Canvas& canvas, Contours contours) {
  return contours == Contours::kFull ? canvas.area() : std::min(canvas.area(), 1 << 16);
}

}  // namespace

SymbolCoder::SymbolCoder(const Canvas& canvas, const PlaneTools& tools, int max_symbol)
    : tools_(tools),
      max_symbol_(max_symbol),
      logit_count_(tools.palette ? 3 : 2),
      contours_(canvas, tools.contours),
      model_(kStages * kScaleClasses, logit_count_, ContourContexts::count(tools.contours),
             decisions_to_remember(canvas, tools.contours)) {
  if (tools.palette) palette_.emplace(canvas);
}

int SymbolCoder::code(BitCoder& coder, int symbol, const int32_t* here, const Distribution& distribution,
                      std::span<const int> refused) {
  contours_.look_around(here);
  if (palette_) palette_->reshape(here, distribution);
  exclude(refused, distribution);
  symbol = search(coder, symbol, distribution);
  if (palette_) palette_->learn(symbol);
  return symbol;
}

SymbolCoder::Masses SymbolCoder::masses_up_to(int symbol, const Distribution& distribution) const {
  return {distribution.logistic(symbol), distribution.heavy(symbol),
          palette_ ? palette_->up_to(symbol, distribution) : 0};
}

void SymbolCoder::exclude(std::span<const int> symbols, const Distribution& distribution) {
  exclusions_.clear();
  for (const int symbol : symbols) {
    Masses masses = masses_up_to(symbol, distribution);
    std::ranges::transform(masses, masses_up_to(symbol - 1, distribution), masses.begin(), std::minus());
    exclusions_.push_back({symbol, masses});
  }
}

SymbolCoder::Masses SymbolCoder::less_exclusions(Masses masses, int up_to) const {
  for (const Exclusion& exclusion : exclusions_) {
    if (exclusion.symbol <= up_to) std::ranges::transform(masses, exclusion.masses, masses.begin(), std::minus());
  }
  return masses;
}

int SymbolCoder::search(BitCoder& coder, int symbol, const Distribution& distribution) {
  // Index i stands for the symbols within the tolerance of origin + i * step.
  const int tolerance = tools_.tolerance;
  const int step = 2 * tolerance + 1;
  const int origin = std::max(round_shift(distribution.centre(), kFractionBits), tools_.min_symbol());
  const auto last_symbol_of = [&](int index) { return origin + index * step + tolerance; };
  int low = -((origin - tools_.min_symbol() + tolerance) / step);
  int high = (max_symbol_ - origin + tolerance) / step;
  Masses below_low{};
  Masses up_to_high = less_exclusions({kTotalMass, kTotalMass, kTotalMass}, max_symbol_);
  const int scale_class = std::min(bit_length(distribution.scale() / (2 * step)), kScaleClasses - 1);

  // Narrows the range to one side of `index`, which belongs to the lower side. Says whether that is the upper one.
  const auto split = [&](int index, int stage, bool mirrored) {
    const int threshold = last_symbol_of(index);
    const Masses middle = less_exclusions(masses_up_to(threshold, distribution), threshold);
    std::array<int, BitModel::kMaxLogits> logits{};
    for (int i = 0; i < logit_count_; ++i) {
      logits[i] = (mirrored ? -1 : 1) * logit_of(up_to_high[i] - middle[i], middle[i] - below_low[i]);
    }
    const Question question{threshold, mirrored, stage < kNearHalving ? std::min(stage, 2) : 3,
                            logits[palette_ ? 2 : 0] >> 8};
    const bool above =
        mirrored != model_.code(coder, (symbol > threshold) != mirrored, stage * kScaleClasses + scale_class,
                                std::span(logits).first(logit_count_), contours_.of(question));
    (above ? low : high) = index + above;
    (above ? below_low : up_to_high) = middle;
    return above;
  };

  // The first threshold is the one nearest to the prediction.
  const bool leans_down = distribution.centre() < origin * kOne;
  const bool up = low < high && split(std::clamp(leans_down ? -1 : 0, low, high - 1), 0, leans_down);

  int stride = std::max(1, distribution.scale() / (kOne * step));
  int strides = 0;
  while (high - low >= stride) {
    ++strides;
    const int stage = std::min(strides + (up != leans_down && stride == 1), kLastStride);
    if (split(up ? low + stride - 1 : high - stride, stage, !up) != up) break;
    if (strides >= kEvenStrides) stride *= 2;
  }

  // Over a small fraction of the scale a distribution is flat, and not worth its time.
  const bool is_smooth = tools_.contours != Contours::kFull && !palette_;
  while (low < high) {
    const int middle = (low + high) >> 1;
    const int count = high - low + 1;
    if (!is_smooth || count * step * kOne * 2 > distribution.scale()) {
      split(middle, strides <= kEvenStrides ? kNearHalving : kFarHalving, !up);
    } else if (coder.code(symbol > last_symbol_of(middle),
                          (static_cast<uint32_t>(high - middle) << kProbabilityBits) / count)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return std::clamp(origin + low * step, tools_.min_symbol(), max_symbol_);
}

}  // namespace gfc::exact

#include "tools/fast/bits.h"
#include "tools/fast/kernels.h"

namespace gfc::fast {
namespace {

constexpr int kHalfWeight = 1 << (kWeightBits - 1);

constexpr int wrapped(int64_t value) { return value_in(word_of(static_cast<int32_t>(value), false)); }

struct Neighbours {
  int32_t w, n, nw, ne, ww, nn;
};

Neighbours neighbours_of(Window<const int32_t> at, int x, int y, int width) {
  Neighbours near{};
  near.w = x > 0 ? at[-1][0] : y > 0 ? at[-2][-1] : word_of(0, false, kFirstError);
  near.n = y > 0 ? at[-2][-1] : near.w;
  near.nw = x > 0 && y > 0 ? at[-3][-1] : near.n;
  near.ne = y > 0 && x < width - 1 ? at[-1][-1] : near.n;
  near.ww = x > 1 ? at[-2][0] : near.w;
  near.nn = y > 1 ? at[-4][-2] : near.n;
  return near;
}

int level_of(const Neighbours& near, int hint) {
  const auto size = [](int32_t word) { return std::abs(error_in(word)); };
  const auto slope = [&](int32_t word) { return std::abs(value_in(word) - value_in(near.n)); };
  const int activity = 8 + hint + 3 * (size(near.w) + size(near.n)) + size(near.nw) + size(near.ww) + size(near.nn) +
                       2 * (size(near.ne) + slope(near.w) + slope(near.nw) + slope(near.ne));
  const int octave = floor_log2(activity);
  return std::min(2 * (octave - 3) + (activity >> (octave - 1) & 1), kLevels - 1);
}

int context_of(const Predictor& predictor, const Neighbours& near, int x, int y, int level, int value, int fraction) {
  const int octave = std::min(level / 2, kPatternLevels - 1);
  const auto hole = [&](int32_t word) { return predictor.has_holes && (word & kHoleBit) != 0 ? 1 : 0; };
  const int holes = hole(near.w) + 2 * hole(near.n) + 4 * hole(near.nw) + 8 * hole(near.ne);
  if (holes != 0) return kFirstHoleContext + 4 * holes + hole(near.ww) + 2 * hole(near.nn);
  if (x == 0 || y == 0) return (y == 0 ? 0 : kPatternLevels) + octave;
  if (!predictor.has_patterns) return kFirstInnerContext + (std::abs(fraction) > kHalfWeight / 2 ? kLevels : 0) + level;
  int pattern = 0;
  for (const int32_t word : {near.w, near.n, near.nw, near.ne})
    pattern = 3 * pattern + 1 + std::clamp(value_in(word) - value, -1, 1) * (fraction < 0 ? -1 : 1);
  const int flats = (value_in(near.ww) == value_in(near.w) ? 1 : 0) + (value_in(near.nn) == value_in(near.n) ? 2 : 0);
  return kFirstInnerContext + 4 * (kPatternLevels * pattern + octave) + flats;
}

void subtract(Window<const uint16_t> a, Window<const uint16_t> b, Window<int16_t> out, int width, int height) {
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) out[y][x] = static_cast<int16_t>(a[y][x] - b[y][x]);
  }
}

void sum_taps(std::span<const TapPair> taps, Window<const int16_t> errors, Window<int32_t> out, int width, int height) {
  constexpr int kLimit = (1 << (kBaseBits - 1)) - 1;
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      int sum = 0;
      for (const TapPair& tap : taps) {
        const int16_t* samples = tap.samples + y * errors.stride + x;
        sum += tap.weights[0] * samples[0] + tap.weights[1] * samples[1];
      }
      const int hint = std::min(4 * std::abs(errors[y][x]), (1 << kHintBits) - 1);
      out[y][x] = std::clamp(sum, -kLimit, kLimit) << kHintBits | hint;
    }
  }
}

void transpose(Window<const int32_t> from, Window<int32_t> to, int width, int height) {
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) to[x][y] = from[y][x];
  }
}

void predict(const Predictor& predictor, const Diagonal& diagonal, Forecast& forecast) {
  for (int i = 0; i < diagonal.count; ++i) {
    const int x = diagonal.x - 2 * i;
    const int y = diagonal.y + i;
    const Neighbours near = neighbours_of(diagonal.words.at(i, 0), x, y, predictor.width);
    const int w = value_in(near.w);
    const int n = value_in(near.n);
    const int nw = value_in(near.nw);
    const int ne = value_in(near.ne);
    const int taps[] = {
        w, nw, ne, value_in(near.ww), value_in(near.nn), std::clamp(w + n - nw, std::min(w, n), std::max(w, n))};
    int sum = diagonal.bases[i] >> kHintBits;
    for (int k = 0; k < kOwnTaps; ++k) sum += predictor.weights[k] * (taps[k] - n);
    const int whole = round_shift(sum, kWeightBits);
    forecast.values[i] = n + whole;
    forecast.fractions[i] = sum - (whole << kWeightBits);
    const int level = level_of(near, diagonal.bases[i] & ((1 << kHintBits) - 1));
    forecast.contexts[i] = context_of(predictor, near, x, y, level, n + whole, forecast.fractions[i]);
    const int copies[] = {w, n, ne, nw};
    for (int k = 0; k < kCopies; ++k) forecast.copies[k][i] = copies[k];
  }
}

void choose_numbers(const int32_t* words, int tolerance, int most_steps, int count, Forecast& forecast) {
  for (int i = 0; i < count; ++i) {
    const int value = value_in(words[i]);
    const int error = wrapped(value - forecast.values[i]);
    const int size = (std::abs(error) + tolerance) / (2 * tolerance + 1);
    int number = kFirstResidual + folded((error < 0) != (forecast.fractions[i] < 0) ? -size : size);
    for (int k = kCopies - 1; k >= 0; --k) {
      const bool fits = std::abs(value - forecast.copies[k][i]) <= tolerance;
      if (size > most_steps && fits) number = 1 + k;
    }
    forecast.numbers[i] = (words[i] & kHoleBit) != 0 ? 0 : number;
  }
}

void settle(const Forecast& forecast, int tolerance, int count, int32_t* words) {
  for (int i = 0; i < count; ++i) {
    const int number = forecast.numbers[i];
    const int64_t step = (forecast.fractions[i] < 0 ? -1 : 1) * (2 * tolerance + 1);
    const int change = wrapped(number >= kFirstResidual ? step * unfolded(number - kFirstResidual)
                               : number > 0             ? forecast.copies[number - 1][i] - forecast.values[i]
                                                        : 0);
    const int error = 4 * change - round_shift(forecast.fractions[i], kWeightBits - 2);
    words[i] = word_of(forecast.values[i] + change, number == 0, std::clamp(error, -kMaxError, kMaxError));
  }
}

void finish(const TileResult& tile, const SymbolRange& range, int width, int height) {
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      const ptrdiff_t at = y * tile.anchor.stride + x;
      const int32_t word = tile.words[y][x];
      const int symbol =
          std::clamp(value_in(word) + tile.anchor[y][x] + tile.reference[at] - INT16_MIN, range.lowest, range.highest);
      tile.symbols[at] = static_cast<int16_t>(((word & kHoleBit) != 0 ? range.hole : symbol) + INT16_MIN);
      tile.errors[at] = static_cast<int16_t>(error_in(word));
    }
  }
}

}  // namespace

GFC_PLAIN_KERNELS(Kernels, GFC_FAST_KERNELS)

}  // namespace gfc::fast

// The levels of a block in format 1, and the choice between that and light levels.
#pragma once

#include <tuple>

#include "base/scratch.h"
#include "tools/block/light_levels.h"
#include "tools/block/sign_forecast.h"

namespace gfc {

// From bin `least` on.
template <class Coder>
[[gnu::always_inline]] inline int code_magnitude(Coder& coder, const LevelRows& rows, Weight* own, int own_last,
                                                 int least, int magnitude) {
  for (int i = least; i < kUnaryLevels; ++i) {
    const auto bin = [&](auto*... shared) {
      return coder.bin(magnitude > i, own[std::min(i, own_last)], shared[std::min(i, 3)]...);
    };
    if (!std::apply(bin, rows.shared)) return i;
  }
  return in_range("level", kUnaryLevels + code_escape(coder, magnitude - kUnaryLevels, rows.escape_bits()), 0,
                  kMaxLevel);
}

template <class Coder>
[[gnu::always_inline]] inline int code_later_magnitude(Coder& coder, const LevelRows& rows, int quantiser,
                                                       int magnitude) {
  Weight* const own = quantiser == 0 ? rows.close[0] : rows.close[1];
  int least = 0;
  if constexpr (Coder::kReads) {
    least = coder.four_bins(std::apply([&](auto*... shared) { return std::array{own, shared...}; }, rows.shared));
    if (least < 4) return least;
  }
  return code_magnitude(coder, rows, own, 7, least, magnitude);
}

template <class Coder>
[[gnu::flatten]] void code_binary_levels(Coder& coder, const Part& part, const Site& site, const Block& block,
                                         BlockMatrix& levels) {
  const int last_diagonal = block.last_x + block.last_y;
  const Scratch<GuideSpectrum> guide;
  guide->measure(part, site.rect, corner_up_to(site.size(), last_diagonal));
  const Scratch<Magnitudes> magnitudes(last_diagonal);
  LevelContexts contexts(part, site, block, *guide, *magnitudes);
  const auto next_states = part.plane.next_states();
  const Matrix matrix = levels.rows(site.rect.width);
  int state = 0;
  const auto wanted = [&](int x, int y) { return Coder::kReads ? 0 : magnitude_of(matrix[y][x]); };
  const auto finish = [&](int x, int y, int magnitude) {
    if (magnitude != 0) {
      const int negative = -static_cast<int>(coder.even_bin(!Coder::kReads && matrix[y][x] < 0));
      if constexpr (Coder::kReads) matrix[y][x] = ((2 * magnitude - (state & 1)) ^ negative) - negative;
      contexts.note(x, magnitude);
    }
    state = next_states[state][magnitude & 1];
  };
  scan_diagonals(site.size(), block.last_x, block.last_y, [&](int d, int low, int x) {
    contexts.start_diagonal(d);
    if (d == last_diagonal) {
      finish(x, d - x, code_magnitude(coder, contexts.rows(x), contexts.first_row(d), 3, 1, wanted(x, d - x)));
      --x;
    }
    for (; x >= low; --x) finish(x, d - x, code_later_magnitude(coder, contexts.rows(x), state & 1, wanted(x, d - x)));
  });
}

// A reader fills in the levels that are in use.
template <class Coder>
void code_levels(Coder& coder, const Part& part, const Site& site, Block& block, ConstSamples prediction,
                 const PathOffer& offer, BlockMatrix& levels) {
  code_last(coder, part, site, block);
  if constexpr (Coder::kReads) std::fill_n(levels.values, levels_in_use(site.size(), block), 0);
  if (!part.plane.has_light_levels()) return code_binary_levels(coder, part, site, block, levels);
  Magnitudes magnitudes(block.last_x + block.last_y);
  LevelPlaces places;
  code_sizes(coder, part, site, block, magnitudes, places, levels);
  if constexpr (Coder::kLearns) {
    if (part.plane.header.predicted_signs) {
      SignForecast forecast(part, site, block, prediction, offer, places, levels);
      return code_predicted_signs(coder, forecast, part.model.sign_gain[part.plane.is_chroma()], magnitudes, places,
                                  levels.rows(site.rect.width));
    }
  }
  for (const auto [x, y] : places) {
    int32_t& level = levels.rows(site.rect.width)[y][x];
    const int negative = -static_cast<int>(coder.even_bin(level < 0));
    if constexpr (Coder::kReads) level = (level ^ negative) - negative;
  }
}

}  // namespace gfc

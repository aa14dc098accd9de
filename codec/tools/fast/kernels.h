#pragma once

#include <array>
#include <span>

#include "base/plane.h"
#include "kernels/table.h"
#include "tools/fast/tables.h"

namespace gfc::fast {

// Kernels may read and write on to the next multiple of this many lanes.
constexpr int kLanes = 32;
constexpr int kMaxTileSide = 1 << kMaxTileBits;

// A word holds all that a sample hands to its neighbours: from the top, its value, whether it is a hole, and its error.
constexpr int kValueShift = 32 - kValueBits;
constexpr int kErrorBits = kValueShift - 1;
constexpr int32_t kHoleBit = 1 << kErrorBits;

constexpr int32_t word_of(int32_t value, bool is_hole, int error = 0) {
  return value << kValueShift | (is_hole ? kHoleBit : 0) | (error & (kHoleBit - 1));
}
constexpr int value_in(int32_t word) { return word >> kValueShift; }
constexpr int error_in(int32_t word) { return word << (32 - kErrorBits) >> (32 - kErrorBits); }

// A sample's number is 0 for a hole, then one for each neighbour that it may copy, then its folded residual.
constexpr int kFirstResidual = 1 + kCopies;

// Contexts, in the order of their numbers: by the edge of the tile, by holes, and all the others.
constexpr int kFirstHoleContext = 2 * kPatternLevels;
constexpr int kFirstInnerContext = kFirstHoleContext + 16 * 4;
constexpr int context_count(bool has_patterns) {
  return kFirstInnerContext + (has_patterns ? 81 * 4 * kPatternLevels : 2 * kLevels);
}

// What stays the same for one channel of a tile.
struct Predictor {
  std::array<int, kOwnTaps> weights;
  int width;
  bool has_patterns;
  bool has_holes;
};

// The samples with the same x + 2y lean only on earlier diagonals, so they fill the lanes. Lane i is at (x - 2i, y +
// i).
struct Diagonal {
  Window<int32_t> words;  // Its own are row 0, and earlier diagonals lie above. Each lane is a column.
  const int32_t* bases;   // With the hint in the lowest bits.
  int x;
  int y;
  int count;
};

struct alignas(64) Forecast {
  using Lanes = std::array<int32_t, kMaxTileSide / 2 + kLanes>;

  Lanes contexts;
  Lanes values;
  Lanes fractions;  // What rounding took off the value.
  std::array<Lanes, kCopies> copies;
  Lanes numbers;
};

// The weights of a sample and of the one to its right.
struct TapPair {
  const int16_t* samples;
  std::array<int16_t, 2> weights;
};

// A channel of a tile, on its way out. The value in a word counts from the anchor and the reference. The planes of 16
// bits have one stride.
struct TileResult {
  Window<const int32_t> words;
  Window<const int16_t> anchor;
  const int16_t* reference;
  int16_t* symbols;  // Less 2^15, as the anchor is.
  int16_t* errors;
};

struct SymbolRange {
  int lowest;
  int highest;
  int hole;
};

#define GFC_FAST_KERNELS(KERNEL)                                                                                     \
  /* out = a - b, wrapped to 16 bits. It keeps within the width, whatever that is. */                                \
  KERNEL(subtract,                                                                                                   \
         void(Window<const uint16_t> a, Window<const uint16_t> b, Window<int16_t> out, int width, int height))       \
  /* out = the clamped sum of the taps, above a hint from `errors`. All sources have the stride of `errors`. */      \
  KERNEL(sum_taps, void(std::span<const TapPair> taps, Window<const int16_t> errors, Window<int32_t> out, int width, \
                        int height))                                                                                 \
  /* to[x][y] = from[y][x], for sides that are multiples of 4. */                                                    \
  KERNEL(transpose, void(Window<const int32_t> from, Window<int32_t> to, int width, int height))                     \
  /* Sets all of the forecast but its numbers. */                                                                    \
  KERNEL(predict, void(const Predictor& predictor, const Diagonal& diagonal, Forecast& forecast))                    \
  /* Sets the numbers that give these words, or values within the tolerance of theirs. It copies a neighbour only */ \
  /* in place of more steps than `most_steps`. For the encoder. */                                                   \
  KERNEL(choose_numbers, void(const int32_t* words, int tolerance, int most_steps, int count, Forecast& forecast))   \
  /* Makes the words that the numbers stand for. */                                                                  \
  KERNEL(settle, void(const Forecast& forecast, int tolerance, int count, int32_t* words))                           \
  KERNEL(finish, void(const TileResult& tile, const SymbolRange& range, int width, int height))
GFC_DECLARE_KERNELS(Kernels, fast_kernels, GFC_FAST_KERNELS)

}  // namespace gfc::fast

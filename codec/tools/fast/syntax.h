// The headers of a fast view and of its tiles. See spec/fast.md.
#pragma once

#include "base/image.h"
#include "tools/exact/value_table.h"
#include "tools/fast/bits.h"
#include "tools/fast/kernels.h"

namespace gfc::fast {

// What all views of a unit share.
struct Tiling {
  int side() const { return 1 << bits; }
  int across(const ImageFormat& format) const { return ceil_div(format.width, side()); }
  int down(const ImageFormat& format) const { return ceil_div(format.height, side()); }
  Rect tile(const ImageFormat& format, int column, int row) const {
    return Rect{column << bits, row << bits, side(), side()}.clipped_to({0, 0, format.width, format.height});
  }

  int bits = kMaxTileBits;
  bool is_confined = false;  // A tile takes nothing from other tiles of its references.
};

struct ViewHeader {
  int last_symbol(const ImageFormat& format) const {
    return table.empty() ? format.max_value : static_cast<int>(table.size()) - 1;
  }

  int references = 0;
  int band_rows = 1;  // Of tiles, which share their probabilities.
  bool has_patterns = false;
  int tolerance = 0;
  exact::ValueTable table;  // Empty if each symbol is its own sample.
  int hole = -1;            // The symbol, if there is one.
};

template <class Bits>
void view_fields(Bits& bits, const ImageFormat& format, int references, ViewHeader& view) {
  bits.number("reference_count", view.references, std::min(references, kMaxReferences));
  bits.near("band_rows", view.band_rows, 1, 1, 1 << 16);
  bits.flag(view.has_patterns);
  bits.number("tolerance", view.tolerance, kMaxTolerance);
  auto size = static_cast<int>(view.table.size());
  bits.number("value_count", size, format.max_value + 1);
  view.table.resize(size);
  int last = -1;
  int gap = 1;
  for (uint16_t& entry : view.table) {
    int value = entry;
    bits.near("table_value", value, last + gap, last + 1, format.max_value);
    entry = static_cast<uint16_t>(value);
    gap = value - std::exchange(last, value);
  }
  bits.near("hole_symbol", view.hole, -1, -1, view.last_symbol(format));
}

// Channels are coded in this order, so that red and blue can lean on green.
constexpr int channel_at(const ImageFormat& format, int turn) {
  return format.colour_model == GFC_RGB && turn < 2 ? 1 - turn : turn;
}

// A channel leans on the colour channels of its size from this turn on, up to its own.
constexpr int first_earlier_turn(const ImageFormat& format, int turn) {
  if (turn >= (format.colour_model == GFC_GREY ? 1 : 3)) return turn;
  return turn > 0 && format.chroma_shift_x + format.chroma_shift_y > 0 ? 1 : 0;
}

constexpr int kReferenceTaps = std::size(kTaps);
constexpr int kMaxWeights = kOwnTaps + 2 * (kChannelTaps + 1) + kMaxReferences * kReferenceTaps;

// Its own taps come first, then those of each earlier channel and its error, then those of each reference.
constexpr int weight_count(const ImageFormat& format, int turn, int references) {
  return kOwnTaps + (turn - first_earlier_turn(format, turn)) * (kChannelTaps + 1) + references * kReferenceTaps;
}

using Weights = std::array<int, kMaxWeights>;
// The median of west, north and their gradient alone.
constexpr Weights kMedianWeights{0, 0, 0, 0, 0, 1 << kWeightBits};
constexpr int kWeightOrder = 3;

struct Shift {
  int x = 0;
  int y = 0;
};

struct TileHeader {
  std::array<Shift, kMaxReferences> shifts{};
  std::array<Weights, 4> weights{};  // By turn.
};

template <class Bits>
void tile_fields(Bits& bits, const ImageFormat& format, const ViewHeader& view, TileHeader& tile) {
  for (Shift& shift : std::span(tile.shifts).first(view.references)) {
    for (int* part : {&shift.x, &shift.y}) bits.near("shift", *part, 0, -kMaxShift, kMaxShift);
  }
  for (int turn = 0; turn < format.channels(); ++turn) {
    Weights& weights = tile.weights[turn];
    bool is_fitted = weights != kMedianWeights;
    bits.flag(is_fitted);
    if (!is_fitted) weights = kMedianWeights;
    for (int& weight : std::span(weights).first(is_fitted ? weight_count(format, turn, view.references) : 0))
      bits.near("weight", weight, 0, -kMaxWeight, kMaxWeight, kWeightOrder);
  }
}

}  // namespace gfc::fast

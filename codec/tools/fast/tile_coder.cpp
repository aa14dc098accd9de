#include "tools/fast/tile_coder.h"

#include "unit/region.h"

namespace gfc::fast {
namespace {

// Repeats the outermost samples of `inner` over the rest of the source and its margin.
void extend_edges(Window<int16_t> source, const Rect& inner, int width, int height) {
  const auto copy_column = [&](int from, int to) {
    for (int y = inner.y; y < inner.bottom(); ++y) source[y][to] = source[y][from];
  };
  for (int x = -1; x < inner.x; ++x) copy_column(inner.x, x);
  for (int x = inner.right(); x <= width; ++x) copy_column(inner.right() - 1, x);
  for (int y = -1; y < inner.y; ++y) std::copy_n(source[inner.y] - 1, width + 2, source[y] - 1);
  for (int y = inner.bottom(); y <= height; ++y) std::copy_n(source[inner.bottom() - 1] - 1, width + 2, source[y] - 1);
}

Plane<int32_t> room_for_diagonals(int side, BufferPool* pool) {
  return Plane<int32_t>::unset(side + 16, 3 * side + 16, 0, pool);
}

}  // namespace

ViewContext::ViewContext(const ImageFormat& view_format, const Tiling& unit_tiling, ViewHeader view_header,
                         std::span<const Reference> available)
    : format(view_format),
      tiling(unit_tiling),
      header(std::move(view_header)),
      references(available.first(header.references)) {
  if (!references.empty() && !header.table.empty())
    symbols = exact::nearest_symbols(header.table, format.max_value, false);
}

TileCoder::TileCoder(const ViewContext& view, BufferPool* pool)
    : view_(view),
      sources_(Plane<int16_t>::unset(round_up(view.tiling.side(), kLanes) + 8,
                                     top_of(kReferences + view.header.references), 0, pool)),
      rows_(Plane<int32_t>::unset(round_up(view.tiling.side(), kLanes) + 2 * kRowMargin, view.tiling.side(), 0, pool)),
      bases_(room_for_diagonals(view.tiling.side(), pool)),
      words_(room_for_diagonals(view.tiling.side(), pool)),
      middles_(view.tiling.side() + 2, (view.header.last_symbol(view.format) + 1) / 2) {
  const int side = view.tiling.side();
  fill_block(source(kZeros), side + 1, side, 0);
  fill_block(source(kMiddles), side, side, static_cast<int16_t>(middles_[0] + INT16_MIN));
}

void TileCoder::start(const Rect& tile, std::span<const Shift> shifts, int turn) {
  const ImageFormat& format = view_.format;
  turn_ = turn;
  channel_ = channel_at(format, turn);
  area_ = channel_window(format, channel_, tile);
  anchor_ = format.colour_model == GFC_RGB && (turn == 1 || turn == 2) ? kSymbols : kMiddles;
  taps_.clear();
  for (int earlier = first_earlier_turn(format, turn); earlier < turn; ++earlier) {
    add_taps(kSymbols + earlier, kChannelTaps);
    taps_.push_back({source(kErrors + earlier).data, source(kZeros).data});
  }
  for (int i = 0; i < view_.header.references; ++i) {
    fetch(view_.references[i], shifts[i], source(kReferences + i));
    add_taps(kReferences + i, kReferenceTaps);
  }
}

Rect TileCoder::area_from(const Shift& origin) const {
  return {area_.x - (origin.x >> view_.format.shift_x(channel_)),
          area_.y - (origin.y >> view_.format.shift_y(channel_)), area_.width, area_.height};
}

// A reference's channel less its own anchor, with a margin of 1.
void TileCoder::fetch(const Reference& reference, const Shift& shift, Window<int16_t> out) const {
  const Plane<uint16_t>& plane = reference.image->channels[channel_];
  const Rect area = area_from(reference.origin);
  const Rect bounds = view_.tiling.is_confined ? area : plane.bounds();
  const int left = area.x + (shift.x >> view_.format.shift_x(channel_));
  const int top = area.y + (shift.y >> view_.format.shift_y(channel_));
  // What lies within the bounds, or else the nearest column or row that does.
  const int x = std::clamp(left - 1, bounds.x, bounds.right() - 1);
  const int y = std::clamp(top - 1, bounds.y, bounds.bottom() - 1);
  const Rect inner{std::clamp(x - left, -1, area.width), std::clamp(y - top, -1, area.height),
                   std::clamp(left + area.width, bounds.x, bounds.right() - 1) + 1 - x,
                   std::clamp(top + area.height, bounds.y, bounds.bottom() - 1) + 1 - y};
  const Window<const uint16_t> samples = plane.at(x, y);
  const Window<const uint16_t> anchor =
      anchor_ == kSymbols ? reference.image->channels[1].at(x, y) : Window<const uint16_t>{middles_.data(), 0};
  const Window<int16_t> to = out.at(inner.x, inner.y);
  if (view_.symbols.empty()) {
    fast_kernels().subtract(samples, anchor, to, inner.width, inner.height);
  } else {
    const auto difference = [symbols = view_.symbols.data(), is_green = anchor_ == kSymbols](int sample, int other) {
      return static_cast<int16_t>(symbols[sample] - (is_green ? symbols[other] : other));
    };
    for (int row = 0; row < inner.height; ++row)
      std::transform(samples[row], samples[row] + inner.width, anchor[row], to[row], difference);
  }
  extend_edges(out, inner, area.width, area.height);
}

void TileCoder::add_taps(int slot, int count) {
  const Source centre = source(slot);
  for (const auto& [x, y] : std::span(kTaps).first(count)) taps_.push_back({centre.at(x, y).data, centre.data});
}

void TileCoder::weigh(const Weights& weights) {
  const ViewHeader& header = view_.header;
  predictor_ = {{}, area_.width, header.has_patterns, header.hole >= 0};
  std::copy_n(weights.begin(), kOwnTaps, predictor_.weights.begin());
  const int* next = weights.data() + kOwnTaps;
  pairs_.clear();
  const auto add_pair = [&](const int16_t* samples, int left, int right) {
    if (left != 0 || right != 0) pairs_.push_back({samples, {static_cast<int16_t>(left), static_cast<int16_t>(right)}});
  };
  const auto add_source = [&](int slot, int count) {
    int square[3][3] = {};
    for (const auto& [x, y] : std::span(kTaps).first(count)) {
      square[y + 1][x + 1] = *next;
      square[1][1] -= *next++;
    }
    for (int y = 0; y < 3; ++y) {
      const int16_t* const row = source(slot)[y - 1];
      add_pair(row - 1, square[y][0], square[y][1]);
      add_pair(row, 0, square[y][2]);
    }
  };
  const int first = first_earlier_turn(view_.format, turn_);
  for (int earlier = first; earlier < turn_; ++earlier) {
    add_source(kSymbols + earlier, kChannelTaps);
    add_pair(source(kErrors + earlier).data - 1, 0, *next++);
  }
  for (int i = 0; i < header.references; ++i) add_source(kReferences + i, kReferenceTaps);
  has_bases_ = !pairs_.empty() || first < turn_;
  if (!has_bases_) return;
  fast_kernels().sum_taps(pairs_, source(first < turn_ ? kErrors + turn_ - 1 : kZeros), words(), area_.width,
                          area_.height);
  skew(diagonals(bases_));
}

void TileCoder::skew(Window<int32_t> to) {
  for (int y = 0; y < area_.height; y += 4)
    fast_kernels().transpose({words()[y], words().stride - 2}, to.at(y, 2 * y), round_up(area_.width + 6, 4), 4);
}

void TileCoder::finish(Image& image, const Shift& origin) {
  const Kernels& kernels = fast_kernels();
  const ViewHeader& header = view_.header;
  for (int y = 0; y < area_.height; y += 4)
    kernels.transpose(diagonals(words_).at(y, 2 * y), {words()[y], words().stride - 2}, 4,
                      round_up(area_.width + 6, 4));
  const int last = header.last_symbol(view_.format);
  const SymbolRange range{header.hole == 0 ? std::min(1, last) : 0, last, std::max(header.hole, 0)};
  // No channel leans on the third or the fourth, so they share their room.
  const Window<int16_t> symbols = source(kSymbols + std::min(turn_, 2));
  const Window<int16_t> errors = source(kErrors + std::min(turn_, 2));
  kernels.finish({words(), anchor(), guide().data, symbols.data, errors.data}, range, area_.width, area_.height);
  const Rect area = area_from(origin);
  const Window<uint16_t> out = image.channels[channel_].at(area.x, area.y);
  if (header.table.empty()) {
    static constexpr auto kBiases = [] {
      std::array<uint16_t, kMaxTileSide> row{};
      row.fill(1 << 15);
      return row;
    }();
    // Signed and unsigned samples may stand for each other.
    kernels.subtract({reinterpret_cast<uint16_t*>(symbols.data), symbols.stride}, {kBiases.data(), 0},
                     {reinterpret_cast<int16_t*>(out.data), out.stride}, area.width, area.height);
  } else {
    const auto sample_of = [table = header.table.data()](int symbol) { return table[symbol - INT16_MIN]; };
    for (int y = 0; y < area.height; ++y) std::transform(symbols[y], symbols[y] + area.width, out[y], sample_of);
  }
  if (turn_ + 1 < view_.format.colour_channels())
    extend_edges(symbols, {0, 0, area.width, area.height}, area.width, area.height);
}

}  // namespace gfc::fast

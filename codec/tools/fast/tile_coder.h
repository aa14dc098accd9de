// The steps that the decoder and the encoder both take for each channel of a tile.
#pragma once

#include "tools/fast/syntax.h"

namespace gfc::fast {

// A decoded view, or the part of it that starts at a tile.
struct Reference {
  const Image* image = nullptr;
  Shift origin = {};
};

// What the tiles of a view share.
struct ViewContext {
  ViewContext(const ImageFormat& view_format, const Tiling& unit_tiling, ViewHeader view_header,
              std::span<const Reference> available);

  ImageFormat format;
  Tiling tiling;
  ViewHeader header;
  std::span<const Reference> references;
  std::vector<uint16_t> symbols;  // The nearest to each sample, where references must pass through a table.
};

// One thread's room. A tile's channels are coded in turn: `start`, then `weigh` and `sweep`, then `finish`.
class TileCoder {
 public:
  using Source = Window<const int16_t>;

  // A weight multiplies the difference of two sources.
  struct Tap {
    const int16_t* plus;
    const int16_t* minus;
  };

  TileCoder(const ViewContext& view, BufferPool* pool);

  // Fetches what the channel leans on. `tile` counts in the view's pixels.
  void start(const Rect& tile, std::span<const Shift> shifts, int turn);
  void weigh(const Weights& weights);
  // Calls set_numbers(diagonal, forecast) for each diagonal.
  template <class SetNumbers>
  void sweep(const SetNumbers& set_numbers);
  // The image starts at `origin` of the view.
  void finish(Image& image, const Shift& origin = {});

  // The rest is for the encoder.
  const Rect& area() const { return area_; }
  // In the order of the weights, after the channel's own.
  std::span<const Tap> taps() const { return taps_; }
  Source anchor() const { return source(anchor_); }
  Source guide() const { return source(view_.references.empty() ? kZeros : kReferences); }
  // Room for a word for each sample. The sweep finds them in its diagonals, once they are planted.
  Window<int32_t> words() { return rows_.at(kRowMargin, 0); }
  void plant_words() { skew(diagonals(words_)); }

 private:
  enum Slot : int { kZeros, kMiddles, kSymbols, kErrors = kSymbols + 3, kReferences = kErrors + 3 };
  // Skewing moves squares of four rows, which reach this far beyond their ends.
  static constexpr int kRowMargin = 12;

  static Window<int32_t> diagonals(Plane<int32_t>& plane) { return plane.at(2, 4); }
  int top_of(int slot) const { return slot * (view_.tiling.side() + 2) + 1; }
  Source source(int slot) const { return sources_.at(1, top_of(slot)); }
  Window<int16_t> source(int slot) { return sources_.at(1, top_of(slot)); }
  Rect area_from(const Shift& origin) const;
  void fetch(const Reference& reference, const Shift& shift, Window<int16_t> out) const;
  void add_taps(int slot, int count);
  void skew(Window<int32_t> to);

  const ViewContext& view_;
  Plane<int16_t> sources_;  // One below the other, each with a margin of 1.
  Plane<int32_t> rows_;
  Plane<int32_t> bases_;  // In these two, the sample at (x, y) lies in row x + 2y and column y.
  Plane<int32_t> words_;
  std::vector<uint16_t> middles_;  // One row.
  int turn_ = 0;
  int channel_ = 0;
  Rect area_;
  int anchor_ = kMiddles;
  std::vector<Tap> taps_;
  std::vector<TapPair> pairs_;
  bool has_bases_ = false;
  Predictor predictor_{};
};

template <class SetNumbers>
void TileCoder::sweep(const SetNumbers& set_numbers) {
  const Kernels& kernels = fast_kernels();
  static constexpr Forecast::Lanes kNoBases{};
  Forecast forecast;
  for (int row = 0; row < area_.width + 2 * (area_.height - 1); ++row) {
    const int top = std::max(row - area_.width + 2, 0) / 2;
    const Diagonal diagonal{diagonals(words_).at(top, row), has_bases_ ? diagonals(bases_)[row] + top : kNoBases.data(),
                            row - 2 * top, top, std::min(row / 2 + 1, area_.height) - top};
    kernels.predict(predictor_, diagonal, forecast);
    set_numbers(diagonal, forecast);
    kernels.settle(forecast, view_.header.tolerance, diagonal.count, diagonal.words.data);
  }
}

}  // namespace gfc::fast

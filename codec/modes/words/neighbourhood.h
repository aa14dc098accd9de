// What the coder of words remembers of the samples above and to the left.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "modes/words/lattice.h"
#include "tools/exact/fixed_point.h"

namespace gfc::words {

using exact::kOctave;

// Of a value above 0, in units of 1 / kOctave.
constexpr int log2_wide(int64_t value) {
  const int shift = std::max(width_of(value) - 30, 0);
  return exact::log2_fixed(static_cast<uint32_t>(value >> shift)) + shift * kOctave;
}

constexpr int64_t exp2_wide(int logarithm) {
  const int shift = std::max(logarithm / kOctave - 20, 0);
  return int64_t{exact::exp2_fixed(logarithm - shift * kOctave)} << shift;
}

// How two predictions of a sample erred. Later channels learn from these.
struct Errors {
  int64_t of_plane = 0;
  int64_t of_centre = 0;
};

struct Cell {
  int64_t value = 0;
  Errors errors;
  std::array<int16_t, kExperts> log_errors{};
  bool is_stray = false;
};

// The last few rows of a part, with margins that repeat the nearest coded cell.
class Neighbourhood {
 public:
  explicit Neighbourhood(int width) : width_(width), cells_(static_cast<size_t>(kMargin + 1) * (width + 2 * kMargin)) {
    for (int up = 0; up <= kMargin; ++up) rows_[up] = &cells_[up * (width + 2 * kMargin) + kMargin];
  }

  int x() const { return x_; }
  int y() const { return y_; }
  const Cell& at(int across, int down) const { return rows_[-down][x_ + across]; }
  // By its place in the exact coder's list of neighbours.
  const Cell& near(int index) const { return at(exact::kCausalOffsets[index][0], exact::kCausalOffsets[index][1]); }

  // The mean of the nearest cells, by their weights.
  template <class Measure>
  auto mean(const Measure& measure) const {
    decltype(+measure(near(0))) sum = 0;
    for (int i = 0; i < std::ssize(kNearWeights); ++i) sum += kNearWeights[i] * measure(near(i));
    return sum >> 4;
  }

  // Stores the cell at hand, and moves on to the next.
  void push(const Cell& cell) {
    const Cell& stored = rows_[0][x_] = cell;
    for (int up = 1; y_ == 0 && up <= kMargin; ++up) std::fill_n(rows_[up] + x_, kMargin + 1, stored);
    if (++x_ < width_) return;
    std::fill_n(rows_[0] + width_, kMargin, stored);
    std::rotate(rows_.begin(), rows_.end() - 1, rows_.end());
    std::fill_n(rows_[0] - kMargin, kMargin, rows_[1][0]);
    x_ = 0;
    ++y_;
  }

 private:
  int width_;
  int x_ = 0;
  int y_ = 0;
  std::vector<Cell> cells_;
  std::array<Cell*, kMargin + 1> rows_{};  // Upwards from the one at hand.
};

}  // namespace gfc::words

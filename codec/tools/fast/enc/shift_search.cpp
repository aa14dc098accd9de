#include "tools/fast/enc/shift_search.h"

#include <cmath>

#include "tools/fast/enc/kernels.h"

namespace gfc::fast {
namespace {

constexpr int kSampledRows = 10;

class ShiftSearch {
 public:
  ShiftSearch(const Plane<uint16_t>& plane, const Plane<uint16_t>& reference, const Rect& tile, bool is_confined)
      : plane_(plane), reference_(reference), tile_(tile), bounds_(is_confined ? tile : plane.bounds()) {}

  Shift best() const { return best_; }

  // What the shift leaves uncovered counts as predicted badly.
  bool try_shift(const Shift& shift) {
    const int left = std::max(tile_.x, bounds_.x - shift.x);
    const int top = std::max(tile_.y, bounds_.y - shift.y);
    const int width = std::min(tile_.right(), bounds_.right() - shift.x) - left;
    const int height = std::min(tile_.bottom(), bounds_.bottom() - shift.y) - top;
    if (2 * width <= tile_.width || 2 * height <= tile_.height) return false;
    const int step = ceil_div(height, kSampledRows);
    const auto sampled = [&](Window<const uint16_t> all) {
      return Window<const uint16_t>{all.data, all.stride * step};
    };
    const int rows = ceil_div(height, step);
    const int error = fast_search_kernels().absolute_error(
        sampled(plane_.at(left, top)), sampled(reference_.at(left + shift.x, top + shift.y)), width, rows);
    const double cost = (1.0 * error / (width * rows) + 0.5) * tile_.area() / (width * height);
    if (cost >= cost_ || std::max(std::abs(shift.x), std::abs(shift.y)) > kMaxShift) return false;
    cost_ = cost;
    best_ = shift;
    return true;
  }

  void descend(int step) {
    constexpr int kMostMoves = 8;
    bool has_moved = true;
    for (int move = 0; has_moved && move < kMostMoves; ++move) {
      const Shift from = best_;
      has_moved = false;
      for (const auto& [x, y] : kTaps) has_moved |= try_shift({from.x + step * x, from.y + step * y});
    }
  }

 private:
  const Plane<uint16_t>& plane_;
  const Plane<uint16_t>& reference_;
  Rect tile_;
  Rect bounds_;
  Shift best_;
  double cost_ = HUGE_VAL;
};

}  // namespace

Shift find_shift(const Image& image, const ExactReference& reference, const Rect& tile, bool is_confined, Shift guess) {
  const int channel = channel_at(image.format, 0);
  ShiftSearch search(image.channels[channel], reference.image->channels[channel], tile, is_confined);
  search.try_shift({});
  search.try_shift(guess);
  const int longest = std::max(std::abs(reference.rows), std::abs(reference.columns));
  if (longest == 0) {
    for (const int step : {16, 6, 2}) search.descend(step);
  } else {
    // Along the line to the other view. Rows and columns may each run either way.
    for (int length = 1; length < (is_confined ? tile.width / 3 : 128);
         length += 1 + length / 16 + (length > 2 ? 1 : 0)) {
      const int x = length * reference.columns / longest;
      const int y = length * reference.rows / longest;
      for (const int sign : {1, -1}) {
        search.try_shift({sign * x, sign * y});
        if (x != 0 && y != 0) search.try_shift({sign * x, -sign * y});
      }
    }
  }
  search.descend(1);
  return search.best();
}

}  // namespace gfc::fast

// A ramp is a palette of evenly spaced values from a background to a foreground, which is what smoothed text and lines
// are made of. Each sample is an index on it, coded from the indices around.
#pragma once

#include "entropy/bins.h"
#include "tools/block/block.h"

namespace gfc {

class Ramp {
 public:
  Ramp(const Part& part, const Rect& rect, Pair ends);

  // The index of the foreground. It is 0 if the ends are equal.
  int last() const { return last_; }
  Sample value(int index) const { return values_[index]; }

  // The samples before this one in raster order must be set.
  template <class Coder>
  int code_index(Coder& coder, int x, int y, int index) const {
    const Window<const uint8_t> at = Window<const uint8_t>{indices_, kStride}.at(x + kReach, y + kReach);
    const int right = std::min(1, rect_.width - 1 - x);
    const int w = at[0][-1];
    const int n = at[-1][0];
    const int nw = at[-1][-1];
    const int ne = at[-1][right];
    const int ww = at[0][-2];
    const int nn = at[-2][0];
    const int slope = std::clamp(w + n - nw, 0, last_);
    const int equals = (w == nw ? 1 : 0) + (n == nw ? 2 : 0) + (n == nn ? 4 : 0) + (w == ww ? 8 : 0);
    int busy = 0;
    for (const int far : {at[-1][-2], at[-2][-1], at[-2][right], at[-1][std::min(2, rect_.width - 1 - x)]})
      busy += far != 0 ? 1 : 0;
    const auto ask = [&](int stage, bool answer, auto class_of) {
      return coder.bin(answer, model_.ramp_corner[stage][class_of(w)][class_of(n)][class_of(nw)],
                       model_.ramp_above[stage][class_of(n)][class_of(ne)][class_of(nn)],
                       model_.ramp_left[stage][class_of(w)][class_of(ww)][class_of(ne)],
                       model_.ramp_slope[stage][class_of(slope)][equals], model_.ramp_busy[stage][length_class_][busy]);
    };
    const auto place = [&](int other) { return places_[other]; };
    if (last_ == 0 || !ask(0, index > 0, place)) return 0;
    if (last_ == 1 || ask(1, index == last_, place)) return last_;
    int low = 1;
    for (int high = last_ - 1, stage = 2; low < high; stage = 3) {
      const int middle = (low + high + 1) / 2;
      const bool upper = ask(stage, index >= middle, [&](int other) {
        return int{other > 0} + int{other >= low} + int{other >= middle} + int{other > high} + int{other == last_};
      });
      (upper ? low : high) = upper ? middle : middle - 1;
    }
    return low;
  }

  void set(int x, int y, int index) { indices_[(y + kReach) * kStride + x + kReach] = static_cast<uint8_t>(index); }

 private:
  static constexpr int kReach = 2;
  static constexpr int kStride = kSuperblock + kReach;

  Model& model_;
  Rect rect_;
  int last_ = 0;
  int length_class_ = 0;
  Sample values_[kMaxRampIndex + 1];
  uint8_t places_[kMaxRampIndex + 1];  // The background, four quarters, and the foreground.
  uint8_t indices_[kStride * kStride];
};

// A writer takes the indices from `indices`. Returns the block's samples, which are in `storage`.
template <class Coder>
ConstSamples code_ramp(Coder& coder, const Part& part, const Rect& rect, Pair ends, const BlockMatrix& indices,
                       BlockSamples& storage) {
  Ramp ramp(part, rect, ends);
  for (int y = 0, i = 0; y < rect.height; ++y) {
    for (int x = 0; x < rect.width; ++x, ++i) {
      const int index = ramp.code_index(coder, x, y, Coder::kReads ? 0 : indices.values[i]);
      ramp.set(x, y, index);
      storage.values[i] = ramp.value(index);
    }
  }
  return storage.rows(rect.width);
}

}  // namespace gfc

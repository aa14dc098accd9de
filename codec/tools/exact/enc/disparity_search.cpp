#include "tools/exact/enc/disparity_search.h"

#include <algorithm>
#include <cstdlib>

#include "tools/exact/view_header.h"

namespace gfc::exact {
namespace {

constexpr int kMatchedReferences = 4;
constexpr int kSearchPixels = 64;

// In sixteenths of the cost.
constexpr int kNewPenalty = 8;
constexpr int kUnequalPenalty = 10;

class BlockMatcher {
 public:
  BlockMatcher(const Image& source, std::span<const ExactReference> references, const Rect& block)
      : channel_(channel_in_turn(source.format, 0)),
        source_(source.channels[channel_]),
        references_(references.first(std::min<size_t>(references.size(), kMatchedReferences))),
        block_(block) {}

  // Tries a disparity, with its cost raised by `penalty` sixteenths. Says whether it is the best so far.
  bool consider(Disparity disparity, int penalty) {
    if (std::max(std::abs(disparity.x), std::abs(disparity.y)) > kMaxDisparity) return false;
    int64_t cost = 0;
    for (int r = 0; r < std::ssize(references_); ++r) {
      // The constant keeps flat blocks from wandering.
      cost += (16 + penalty) * (mismatch(r, shift_in(references_, r, disparity)) + block_.area() / 8);
      if (cost >= best_cost_) return false;
    }
    best_cost_ = cost;
    best_ = disparity;
    return true;
  }

  bool is_in_time() const { return references_[0].frames != 0; }
  Disparity best() const { return best_; }

 private:
  // The sum of absolute differences over every other row.
  int64_t mismatch(int reference, Disparity shift) const {
    const Plane<uint16_t>& other = references_[reference].image->channels[channel_];
    const int left = block_.x + shift.x;
    const bool inside = left >= 0 && left + block_.width <= other.width();
    int sum = 0;
    for (int y = block_.y; y < block_.bottom(); y += 2) {
      const uint16_t* own = source_[y] + block_.x;
      const uint16_t* row = other[std::clamp(y + shift.y, 0, other.height() - 1)];
      if (inside) {
        for (int x = 0; x < block_.width; ++x) sum += std::abs(own[x] - row[left + x]);
      } else {
        for (int x = 0; x < block_.width; ++x)
          sum += std::abs(own[x] - row[std::clamp(left + x, 0, other.width() - 1)]);
      }
    }
    return sum;
  }

  int channel_;
  const Plane<uint16_t>& source_;
  std::span<const ExactReference> references_;
  Rect block_;
  Disparity best_;
  int64_t best_cost_ = INT64_MAX;
};

// A change of disparity costs bits, and unsettles the predictor's weights as well. So the neighbours' come first.
Disparity search_block(BlockMatcher matcher, Disparity left, Disparity above) {
  matcher.consider({}, 0);
  matcher.consider(left, 0);
  matcher.consider(above, 1);
  for (int pixels = 1; pixels <= kSearchPixels; pixels += 1 + pixels / (matcher.is_in_time() ? 3 : 16)) {
    for (const int x : {2 * pixels, -2 * pixels}) {
      matcher.consider({x, x}, kNewPenalty);
      matcher.consider({x, -x}, kNewPenalty);
      if (!matcher.is_in_time()) continue;
      matcher.consider({x, 0}, kNewPenalty);
      matcher.consider({0, x}, kNewPenalty);
    }
  }
  for (bool moved = true; moved;) {
    const Disparity from = matcher.best();
    moved = false;
    for (const Disparity step : {Disparity{1, 1}, {1, -1}, {2, 0}, {0, 2}}) {
      const int penalty = step.x == 1 || matcher.is_in_time() ? kNewPenalty : kUnequalPenalty;
      moved |= matcher.consider({from.x + step.x, from.y + step.y}, penalty);
      moved |= matcher.consider({from.x - step.x, from.y - step.y}, penalty);
    }
  }
  return matcher.best();
}

}  // namespace

DisparityMap search_disparities(const Image& source, const Rect& part, std::span<const ExactReference> references) {
  constexpr int kSize = kDisparityBlock;
  DisparityMap map(part);
  for (int row = 0; row < map.rows(); ++row) {
    for (int column = 0; column < map.columns(); ++column) {
      const Rect block = Rect{part.x + column * kSize, part.y + row * kSize, kSize, kSize}.clipped_to(part);
      map.at(column, row) = search_block({source, references, block}, map.at(column - 1, row), map.at(column, row - 1));
    }
  }
  return map;
}

}  // namespace gfc::exact

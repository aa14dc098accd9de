#include "tools/block/deblock.h"

#include <optional>
#include <utility>

namespace gfc {
namespace {

// Edges are filtered in runs of this many samples, along which the step does not change.
constexpr int kRun = kSuperblock / 2;
constexpr int kReach = round_up(DeblockLimits::kReach, kCell);

// Filters the edges of one axis in a strip that is at most kRun wide, from the plane's start to its end.
class Strip {
 public:
  Strip(const PlaneState& plane, int axis, int start, int width)
      : plane_(plane), axis_(axis), start_(start), width_(width) {}

  // Whether any edge lies just before this line of samples.
  bool find_edges(int line) {
    const int x = axis_ == 0 ? line : start_;
    const int y = axis_ == 0 ? start_ : line;
    const Window<const Cell> cells = plane_.cells.at(x / kCell, y / kCell);
    const ptrdiff_t along = axis_ == 0 ? cells.stride : 1;
    const ptrdiff_t across = axis_ == 0 ? 1 : cells.stride;
    int any = 0;
    for (int i = 0; i < width_ / kCell; ++i) {
      const Cell& after = cells.data[i * along];
      const Cell& before = cells.data[i * along - across];
      const int heights =
          axis_ == 0 ? before.log2_width + 16 * after.log2_width : before.log2_height + 16 * after.log2_height;
      const int sides = heights * after.starts_block[axis_] * (before.mode != kModeInter || after.mode != kModeInter);
      std::fill_n(sides_ + kCell * i, kCell, static_cast<int16_t>(sides));
      any |= sides;
    }
    if (any != 0 && std::exchange(step_, plane_.step_at(x, y)) != plane_.step_at(x, y)) limits_.emplace(step_);
    return any != 0;
  }

  void filter(Samples line) const { kernels().deblock_edge(line, sides_, *limits_, width_); }

 private:
  const PlaneState& plane_;
  int axis_;
  int start_;
  int width_;
  int step_ = 0;
  std::optional<DeblockLimits> limits_;
  int16_t sides_[kRun];
};

// Columns become rows for the kernel, but only near an edge, since a predicted view has few.
void deblock_between_columns(PlaneState& plane, int top, int height) {
  Strip strip(plane, 0, top, height);
  SamplePlane turned = SamplePlane::unset(height, plane.samples.width(), kReach);
  int from = -kReach;
  int to = -kReach;
  const auto turn_back = [&] {
    kernels().transpose(turned.at(0, from), plane.samples.at(from, top), {height, to - from});
  };
  for (int x = kCell; x < plane.samples.width(); x += kCell) {
    if (!strip.find_edges(x)) continue;
    if (to < x - kReach) {
      turn_back();
      from = to = x - kReach;
    }
    kernels().transpose(plane.samples.at(to, top), turned.at(0, to), {x + kReach - to, height});
    to = x + kReach;
    strip.filter(turned.at(0, x));
  }
  turn_back();
}

void deblock_between_rows(PlaneState& plane, int left, int right) {
  std::vector<Strip> strips;
  for (int x = left; x < right; x += kRun) strips.emplace_back(plane, 1, x, std::min(kRun, right - x));
  for (int y = kCell; y < plane.samples.height(); y += kCell) {
    for (int i = 0; i < std::ssize(strips); ++i) {
      if (strips[i].find_edges(y)) strips[i].filter(plane.samples.at(left + i * kRun, y));
    }
  }
}

}  // namespace

void deblock(PlaneState& plane, ThreadPool& pool) {
  const Rect all = plane.samples.bounds();
  pool.parallel_for(ceil_div(all.height, kRun),
                    [&](int i) { deblock_between_columns(plane, i * kRun, std::min(kRun, all.height - i * kRun)); });
  constexpr int kBand = 8 * kRun;
  pool.parallel_for(ceil_div(all.width, kBand),
                    [&](int i) { deblock_between_rows(plane, i * kBand, std::min((i + 1) * kBand, all.width)); });
}

}  // namespace gfc

#include "tools/block/deblock.h"

#include <cstdlib>

namespace gfc {
namespace {

// The kCell lines that cross one piece of an edge. Index 0 is the first sample after the edge.
struct Crossing {
  Sample* origin;
  ptrdiff_t across;
  ptrdiff_t along;

  Sample& at(int line, int i) const { return origin[line * along + i * across]; }
  // How far the samples from the edge to `reach` on one side are from a straight line.
  int bend(int side, int reach) const {
    const auto sample = [&](int line, int i) { return at(line, side == 0 ? -1 - i : i); };
    int sum = 0;
    for (const int line : {0, kCell - 1})
      sum += std::abs(sample(line, 0) - 2 * sample(line, reach / 2) + sample(line, reach));
    return sum;
  }
};

void filter_crossing(const Crossing& crossing, const std::array<int, 2>& log2_sides, int step) {
  const auto is_flat = [&](int bend, int test) { return bend < step * kDeblockFlatness[test] >> 8; };
  const int bends[2] = {crossing.bend(0, 2), crossing.bend(1, 2)};
  if (!is_flat(bends[0] + bends[1], 0)) return;
  int lengths[2];
  for (int side = 0; side < 2; ++side) {
    lengths[side] = 1;
    if (log2_sides[side] < 3 || !is_flat(bends[side], 1)) continue;
    lengths[side] = 2;
    if (!is_flat(bends[side] + crossing.bend(side, 4), 2)) continue;
    lengths[side] = 3;
    if (log2_sides[side] >= 4 && is_flat(crossing.bend(side, 6), 3)) lengths[side] = log2_sides[side] > 4 ? 7 : 5;
  }
  // Quantisation leaves smaller jumps between larger blocks.
  const int limit = step * kDeblockLimit / (256 * (lengths[0] + lengths[1]));
  const int share = 32767 / (lengths[0] + lengths[1] + 1);
  for (int line = 0; line < kCell; ++line) {
    const int jump =
        (3 * (crossing.at(line, 0) - crossing.at(line, -1)) - (crossing.at(line, 1) - crossing.at(line, -2))) >> 1;
    // A large jump is the picture's own, so the correction fades out.
    const int size = std::clamp(2 * limit - std::abs(jump) / 8, 0, std::min(std::abs(jump), limit));
    const int unit = scale15(jump < 0 ? -size : size, share);
    for (int i = 0; i < lengths[0]; ++i)
      crossing.at(line, -1 - i) = clip_sample(crossing.at(line, -1 - i) + unit * (lengths[0] - i));
    for (int i = 0; i < lengths[1]; ++i)
      crossing.at(line, i) = clip_sample(crossing.at(line, i) - unit * (lengths[1] - i));
  }
}

// Edges within a band are filtered in raster order, and no filter reaches out of its band.
void deblock_band(PlaneState& plane, int axis, const Rect& cells) {
  for (int y = std::max(cells.y, axis); y < cells.bottom(); ++y) {
    for (int x = std::max(cells.x, 1 - axis); x < cells.right(); ++x) {
      const Cell& after = plane.cells[y][x];
      if (!after.starts_block[axis]) continue;
      const Cell& before = plane.cells[y - axis][x - 1 + axis];
      if (before.mode == kModeInter && after.mode == kModeInter) continue;
      const Samples samples = plane.samples.at(x * kCell, y * kCell);
      const int step = plane.step_at(x * kCell, y * kCell);
      if (axis == 0) {
        filter_crossing({samples.data, 1, samples.stride}, {before.log2_width, after.log2_width}, step);
      } else {
        filter_crossing({samples.data, samples.stride, 1}, {before.log2_height, after.log2_height}, step);
      }
    }
  }
}

}  // namespace

void deblock(PlaneState& plane, ThreadPool& pool) {
  constexpr int kBand = 24;
  const Rect all = plane.cells.bounds();
  pool.parallel_for(ceil_div(all.height, kBand), [&](int i) {
    deblock_band(plane, 0, Rect{0, i * kBand, all.width, kBand}.clipped_to(all));
  });
  pool.parallel_for(ceil_div(all.width, kBand), [&](int i) {
    deblock_band(plane, 1, Rect{i * kBand, 0, kBand, all.height}.clipped_to(all));
  });
}

}  // namespace gfc

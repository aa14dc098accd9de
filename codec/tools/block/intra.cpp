#include "tools/block/intra.h"

#include <cstdlib>
#include <numeric>

namespace gfc {
namespace {

using Fade = std::array<int16_t, kSuperblock>;

// How strongly an edge pulls at each distance, for three rates of decay.
constexpr std::array<Fade, 3> kFades = [] {
  std::array<Fade, 3> fades{};
  for (int scale = 0; scale < 3; ++scale) {
    for (int i = 0; i < 3 << scale; ++i) fades[scale][i] = static_cast<int16_t>(16384 >> (2 * i >> scale));
  }
  return fades;
}();

int fade_scale(Size size) { return (floor_log2(size.width) + floor_log2(size.height) - 2) >> 2; }

int inverse_slope(int slope) { return (16384 + slope / 2) / slope; }

void predict_dc(const Edges& edges, Size size, Samples out) {
  const int sum = std::accumulate(edges.top(), edges.top() + size.width, 0) +
                  std::accumulate(edges.left(), edges.left() + size.height, 0);
  std::fill_n(out.data, size.width * size.height, static_cast<Sample>(round_div(sum, size.width + size.height)));
}

// Where a direction that leaves through the side edge meets it, that edge knows more than the main one.
void blend_side(const Sample* side, int slope, Size size, Samples out) {
  if (slope == 0) {
    const int scale = fade_scale(size);
    for (int y = 0; y < size.height; ++y) {
      for (int x = 0; x < std::min(3 << scale, size.width); ++x) {
        out[y][x] = clip_sample(out[y][x] + scale15(side[y] - side[-1], kFades[scale][x]));
      }
    }
    return;
  }
  const int inverse = inverse_slope(slope);
  const int scale = std::min(floor_log2(size.height) - floor_log2(3 * inverse - 2) + 8, 2);
  if (scale < 0) return;
  for (int x = 0; x < std::min(3 << scale, size.width); ++x) {
    const Sample* met = side + round_shift((x + 1) * inverse, 9);
    for (int y = 0; y < size.height; ++y) {
      out[y][x] = static_cast<Sample>(out[y][x] + scale15(met[y] - out[y][x], kFades[scale][x]));
    }
  }
}

// Predicts downwards from `main`, which runs along the block's width.
void project(const Sample* main, const Sample* side, int slope, const int (*taps)[3], bool smooth, Size size,
             Samples out) {
  if (slope >= 0) {
    kernels().project_edge(main, slope, taps, out, size);
    if (smooth) blend_side(side, slope, size, out);
    return;
  }
  Sample extended[2 * kSuperblock + 4];
  Sample* edge = extended + kSuperblock + 2;
  std::copy(main - 1, main + size.width + 2, edge - 1);
  const int inverse = inverse_slope(-slope);
  for (int i = 1; i <= -((size.height * slope) >> 5); ++i) {
    edge[-1 - i] = side[std::min(round_shift(i * inverse, 9), size.height) - 1];
  }
  kernels().project_edge(edge, slope, taps, out, size);
}

void predict_angle(const Edges& edges, int mode, bool smooth, Size size, Samples out) {
  bool from_top = mode >= kAngles / 2;
  const int turn = from_top ? mode - kModeVertical : kModeHorizontal - mode;
  int slope = turn < 0 ? -kSlopes[-turn] : kSlopes[turn];
  const int area_class = floor_log2(size.width) + floor_log2(size.height) - 4;
  const bool blurs = smooth && std::abs(turn) > kSmoothingDistance[area_class] && slope % 32 != 0;
  const auto* taps = blurs ? kSmoothTaps : kSharpTaps;
  // A direction beyond the block's diagonal is better served from its other end, by the longer edge.
  if (from_top ? slope * size.height > 32 * size.width : slope * size.width > 32 * size.height) {
    from_top = !from_top;
    slope = 1024 / slope;
  }
  if (from_top) {
    project(edges.top(), edges.left(), slope, taps, smooth, size, out);
    return;
  }
  BlockSamples turned;
  const Size turned_size{size.height, size.width};
  project(edges.left(), edges.top(), slope, taps, smooth, turned_size, turned.rows(size.height));
  kernels().transpose(turned.rows(size.height), out, turned_size);
}

}  // namespace

EdgeReach::EdgeReach(const Part& part, const Rect& block) {
  if (block.y > part.rect.y) {
    top = block.width;
    while (top < 2 * block.width && part.cell_at(block.x + top, block.y - 1).known()) top += kCell;
  }
  if (block.x > part.rect.x) {
    left = block.height;
    while (left < 2 * block.height && part.cell_at(block.x - 1, block.y + left).known()) left += kCell;
  }
}

void Edges::gather(const SamplePlane& plane, const Rect& block, const EdgeReach& reach) {
  const ConstSamples in = plane.at(block.x, block.y);
  Sample* above = lines_[0] + kLead;
  Sample* beside = lines_[1] + kLead;
  Sample corner = 0;
  if (reach.top > 0 || reach.left > 0) corner = in[reach.top > 0 ? -1 : 0][reach.left > 0 ? -1 : 0];
  above[-1] = beside[-1] = corner;
  std::copy_n(in[-1], reach.top, above);
  for (int y = 0; y < reach.left; ++y) beside[y] = in[y][-1];
  std::fill(above + reach.top, above + 2 * block.width + 4, Sample{above[reach.top - 1]});
  std::fill(beside + reach.left, beside + 2 * block.height + 4, Sample{beside[reach.left - 1]});
}

void predict_intra(const Edges& edges, int mode, bool smooth, Size size, BlockSamples& out) {
  const Samples rows = out.rows(size.width);
  if (mode < kAngles) {
    predict_angle(edges, mode, smooth, size, rows);
    return;
  }
  if (mode == kModePlanar) {
    kernels().predict_planar(edges.top(), edges.left(), rows, size);
  } else {
    predict_dc(edges, size, rows);
  }
  if (smooth) kernels().blend_edges(edges.top(), edges.left(), kFades[fade_scale(size)].data(), rows, size);
}

}  // namespace gfc

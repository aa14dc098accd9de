#include "tools/views/flow.h"

namespace gfc {
namespace {

constexpr int kWindowBits = 3;
// In cells. With its overlap, a square must fit a superblock.
constexpr int kLargestSquare = 8;
// Rows are worked on in spans of this many samples, which suit SIMD. What lies beyond the window has no weight.
constexpr int kSpan = 8;

using Weights = std::array<int16_t, round_up((kLargestSquare + 1) * kCell, kSpan)>;

// Over `count` cells of `side` samples, and half a cell beyond each end. At the plane's ends nothing takes over.
Weights window_of(int count, int side, bool is_first, bool is_last) {
  Weights weights{};
  std::fill_n(weights.begin(), (count + 1) * side, 1 << kWindowBits);
  for (int i = 0; i < side; ++i) {
    const auto ramp = static_cast<int16_t>(kOverlapWeights[side / kCell][i]);
    if (!is_first) weights[i] = ramp;
    if (!is_last) weights[(count + 1) * side - 1 - i] = ramp;
  }
  return weights;
}

void add_span(const Sample* samples, const int16_t* weights, int16_t factor, int32_t* sums) {
  // Unrolled first, the loop would not become SIMD.
#pragma GCC unroll 1
  for (int x = 0; x < kSpan; ++x) sums[x] += static_cast<int16_t>(weights[x] * factor) * samples[x];
}

// Sums are exact, so cells that move together can be warped as one.
class OverlappedWarp {
 public:
  OverlappedWarp(const SamplePlane& from, int shift_x, int shift_y)
      : sums(from.width(), from.height(), kSpan), from_(from), shift_x_(shift_x), shift_y_(shift_y) {}

  void add(const Move& square) {
    const Rect cells = cells_of(square.rect);
    const int width = kCell >> shift_x_;
    const int height = kCell >> shift_y_;
    const Rect rect{cells.x * width - width / 2, cells.y * height - height / 2,
                    round_up((cells.width + 1) * width, kSpan), (cells.height + 1) * height};
    BlockSamples storage;
    const ConstSamples block = warped_block(from_, rect, round_shift(square.dx, shift_x_),
                                            round_shift(square.dy, shift_y_), storage.rows(rect.width));
    const Weights across = window_of(cells.width, width, cells.x == 0, cells.right() * width == from_.width());
    const Weights down = window_of(cells.height, height, cells.y == 0, cells.bottom() * height == from_.height());
    const Window<int32_t> out = sums.at(rect.x, rect.y);
    for (int x = 0; x < rect.width; x += kSpan) {
      for (int y = 0; y < rect.height; ++y) add_span(block[y] + x, &across[x], down[y], out[y] + x);
    }
  }

  Plane<int32_t> sums;

 private:
  const SamplePlane& from_;
  int shift_x_;
  int shift_y_;
};

// Returns whether the square moves together. Its quarters are listed first, and are then replaced if it does.
template <int kSide>
bool add_squares(const Flow& flow, int x, int y, std::vector<Move>& squares) {
  const size_t first = squares.size();
  const auto [dx, dy] = flow[y][x];
  if constexpr (kSide > 1) {
    bool is_whole = true;
    for (int i = 0; i < 4; ++i) {
      const int left = x + i % 2 * kSide / 2;
      const int top = y + i / 2 * kSide / 2;
      if (left >= flow.width() || top >= flow.height()) continue;
      is_whole &=
          add_squares<kSide / 2>(flow, left, top, squares) && flow[top][left][0] == dx && flow[top][left][1] == dy;
    }
    if (!is_whole) return false;
    squares.resize(first);
  }
  const Rect cells = Rect{x, y, kSide, kSide}.clipped_to(flow.bounds());
  squares.push_back({{x * kCell, y * kCell, cells.width * kCell, cells.height * kCell}, dx, dy});
  return true;
}

// Small squares read a little of many rows, which the processor does not foresee. So at the first square of each
// largest one, the samples that the next will likely want are fetched.
void prefetch_after(const Move& square, const SamplePlane& from, int shift_x, int shift_y) {
  constexpr int kSide = kLargestSquare * kCell;
  if (square.rect.x % kSide != 0 || square.rect.y % kSide != 0) return;
  const bool is_last = (square.rect.x + kSide) >> shift_x >= from.width();
  const int left = ((is_last ? 0 : square.rect.x + kSide) + (square.dx >> 5)) >> shift_x;
  const int top = (square.rect.y + (is_last ? kSide : 0) + (square.dy >> 5)) >> shift_y;
  for (int y = std::max(top - kCell, 0); y < std::min(top + (kSide >> shift_y) + kCell, from.height()); ++y) {
    for (const int x : {left + 8, left + 40}) __builtin_prefetch(from[y] + std::clamp(x, 0, from.width()));
  }
}

template <class Displacement>
Flow flow_from(const Labels& labels, Displacement displacement_of) {
  Flow flow = Flow::unset(labels.width(), labels.height());
  for (int y = 0; y < flow.height(); ++y) std::transform(labels[y], labels[y] + flow.width(), flow[y], displacement_of);
  return flow;
}

}  // namespace

std::vector<Move> squares_of(const Flow& flow) {
  std::vector<Move> squares;
  for (int y = 0; y < flow.height(); y += kLargestSquare) {
    for (int x = 0; x < flow.width(); x += kLargestSquare) add_squares<kLargestSquare>(flow, x, y, squares);
  }
  return squares;
}

Flow flow_of(const Transfer& transfer, const Labels& disparities, const Labels* vectors) {
  const int side = transfer.tile_side() / kCell;
  Flow flow = Flow::unset(disparities.width(), disparities.height());
  for (int top = 0; top < flow.height(); top += side) {
    for (int left = 0; left < flow.width(); left += side) {
      const Rect tile{left * kCell, top * kCell, side * kCell, side * kCell};
      const Rect cells = Rect{left, top, side, side}.clipped_to(flow.bounds());
      const Vector usual = transfer.move(tile, disparities[top][left]).displacement;
      for (int y = top; y < cells.bottom(); ++y) {
        for (int x = left; x < cells.right(); ++x) {
          const int disparity = disparities[y][x];
          const Vector moved =
              disparity == disparities[top][left] ? usual : transfer.move(tile, disparity).displacement;
          const Vector vector = vector_of(vectors != nullptr ? (*vectors)[y][x] : 0);
          flow[y][x] = {moved[0] + vector[0], moved[1] + vector[1]};
        }
      }
    }
  }
  return flow;
}

Flow flow_of(const Parallax& parallax, const Labels& disparities) {
  if (parallax.transfer) return flow_of(*parallax.transfer, disparities, nullptr);
  return flow_from(disparities, [&](int disparity) {
    return Vector{parallax.displacement(disparity, 0), parallax.displacement(disparity, 1)};
  });
}

Flow flow_of(const Labels& vectors) { return flow_from(vectors, vector_of); }

void warp_cells(std::span<const Move> squares, const SamplePlane& from, int shift_x, int shift_y, SamplePlane& out) {
  for (const Move& square : squares) {
    prefetch_after(square, from, shift_x, shift_y);
    const auto& [luma, dx, dy] = square;
    const Rect rect = luma.subsampled(shift_x, shift_y);
    warp_block(from, rect, round_shift(dx, shift_x), round_shift(dy, shift_y), out.at(rect.x, rect.y));
  }
  out.extend_edges();
}

void warp_along(std::span<const Move> squares, const SamplePlane& from, int shift_x, int shift_y, SamplePlane& out) {
  OverlappedWarp warp(from, shift_x, shift_y);
  for (const Move& square : squares) {
    prefetch_after(square, from, shift_x, shift_y);
    warp.add(square);
  }
  for (int y = 0; y < out.height(); ++y) {
    std::transform(warp.sums[y], warp.sums[y] + out.width(), out[y],
                   [](int32_t sum) { return static_cast<Sample>(round_shift(sum, 2 * kWindowBits)); });
  }
  out.extend_edges();
}

}  // namespace gfc

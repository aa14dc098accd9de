#include "tools/views/flow.h"

namespace gfc {
namespace {

constexpr int kLargestSquare = Warp::kLargestSquare / kCell;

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
  squares.push_back({{x * kCell, y * kCell, cells.width * kCell, cells.height * kCell}, 2 * dx, 2 * dy});
  return true;
}

template <class Displacement>
Flow flow_from(const Labels& labels, Displacement displacement_of) {
  Flow flow = Flow::unset(labels.width(), labels.height());
  for (int y = 0; y < flow.height(); ++y) std::transform(labels[y], labels[y] + flow.width(), flow[y], displacement_of);
  return flow;
}

}  // namespace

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

Warp warp_along(const Flow& flow, ToolFlags tools) {
  Warp warp(flow.height() * kCell, tools, true);
  std::vector<Move> squares;
  for (int y = 0; y < flow.height(); y += kLargestSquare) {
    for (int x = 0; x < flow.width(); x += kLargestSquare) add_squares<kLargestSquare>(flow, x, y, squares);
    for (const Move& square : squares) warp.add(square);
    squares.clear();
  }
  return warp;
}

}  // namespace gfc

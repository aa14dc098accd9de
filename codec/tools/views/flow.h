// With cameras or in time, each cell has a displacement of its own in each reference, and the cells overlap when they
// are warped.
#pragma once

#include "tools/views/geometry.h"

namespace gfc {

// Where another view sees each cell.
using Flow = Plane<Vector>;

// `vectors` may be null.
Flow flow_of(const Transfer& transfer, const Labels& disparities, const Labels* vectors);

Flow flow_of(const Parallax& parallax, const Labels& disparities);
Flow flow_of(const Labels& vectors);

// A rectangle of luma samples, and its displacement in a reference, in 1/32 of a sample.
struct Move {
  Rect rect;
  int dx;
  int dy;
};

// Covers the flow with squares of cells that move together. Those at the edges are cut.
std::vector<Move> squares_of(const Flow& flow);

// Both take such squares, and fill `out` and extend its edges. In the first, cells do not overlap.
void warp_cells(std::span<const Move> squares, const SamplePlane& from, int shift_x, int shift_y, SamplePlane& out);
void warp_along(std::span<const Move> squares, const SamplePlane& from, int shift_x, int shift_y, SamplePlane& out);

}  // namespace gfc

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

// Covers the flow with squares of cells that move together. Those at the edges are cut.
Warp warp_along(const Flow& flow, ToolFlags tools = {});

}  // namespace gfc

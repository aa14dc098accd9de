// With cameras, each cell has a displacement of its own in each reference, and the cells overlap when they are warped.
#pragma once

#include <functional>

#include "tools/views/geometry.h"

namespace gfc {

// Where another view sees each cell.
using Flow = Plane<Vector>;

// `vectors` may be null.
Flow flow_of(const Transfer& transfer, const Labels& disparities, const Labels* vectors);

// To each reference, with a map of vectors for all or for none.
std::vector<Flow> flows_of(std::span<const Reference> references, const Labels& disparities,
                           std::span<const Labels> vectors);

// Covers the flow with squares of cells that move together. Those at the edges are cut.
void for_each_square(const Flow& flow, const std::function<void(const Rect& cells, const Vector& displacement)>& visit);

// Fills `out` and extends its edges.
void warp_along(const Flow& flow, const SamplePlane& from, int shift_x, int shift_y, SamplePlane& out);

// Warps one channel of each reference that `wanted` names, reusing the planes in `warped`.
void warp_references(std::span<const Reference> references, std::span<const Flow> flows,
                     const std::vector<bool>& wanted, const ImageFormat& format, int channel,
                     std::vector<SamplePlane>& warped, ThreadPool& pool);

}  // namespace gfc

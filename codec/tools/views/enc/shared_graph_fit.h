// Elias and Martins' nearest-neighbour model: all edges between two columns of a square have one weight,
// as have all between two rows, and several views' residuals share those weights.
#pragma once

#include <optional>
#include <span>

#include "tools/block/block.h"
#include "tools/block/enc/least_squares.h"

namespace gfc {

// The likeliest path along one axis for the residuals of a square, which starts where the differences do.
Path fit_shared_path(std::span<const Difference> residuals, int axis, double lambda);

// The graphs to send: the inherited `graphs`, with new paths where they save more than they cost. The
// residuals are a sample, each of which stands for `users` views. Returns nothing if no path changes.
std::optional<SharedGraphs> choose_shared_graphs(std::span<const Difference> residuals, const Rect& bounds,
                                                 SharedGraphs graphs, double users, double lambda, Model& model);

}  // namespace gfc

#pragma once

#include <functional>

#include "base/thread_pool.h"

namespace gfc {

// Calls visit(column, row) for each square of a grid, in raster order as far as a square can tell: those to its left
// are done, those above it up to the one at its upper right, and all that lie `lanes` rows or more above it.
void run_wavefront(int columns, int rows, int lanes, ThreadPool& pool, const std::function<void(int, int)>& visit);

}  // namespace gfc

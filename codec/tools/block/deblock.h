#pragma once

#include "base/thread_pool.h"
#include "tools/block/block.h"

namespace gfc {

// Spreads the steps at the edges of blocks: first all those between columns, then those between rows.
void deblock(PlaneState& plane, ThreadPool& pool);

}  // namespace gfc

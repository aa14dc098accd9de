#pragma once

#include "tools/block/block_predictor.h"

namespace gfc {

// Writes a block's samples and cells into the plane. `offer` and `levels` count only if the block is coded.
void reconstruct_block(const Part& part, const Rect& rect, const Block& block, ConstSamples prediction,
                       const PathOffer& offer, const BlockMatrix& levels);

}  // namespace gfc

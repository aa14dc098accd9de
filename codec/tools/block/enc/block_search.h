#pragma once

#include "tools/block/block_predictor.h"
#include "tools/block/enc/search_settings.h"
#include "tools/block/enc/trellis.h"

namespace gfc {

// What a search of one part holds fixed.
struct SearchScope {
  const Part& part;
  const SamplePlane& source;
  const SearchSettings& settings;
  Quantiser quantiser;
};

struct BlockChoice {
  Block block;
  float cost = 0;
};

// Finds the cheapest way to code a block, reconstructs it, and leaves its levels in `levels`. `earlier` is
// what a search of the same rectangle found among other neighbours, if there was one; `seed` is a likely mode.
BlockChoice search_block(const SearchScope& scope, const Site& site, const Block* earlier, int seed,
                         BlockMatrix& levels);

}  // namespace gfc

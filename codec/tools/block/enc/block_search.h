#pragma once

#include "tools/block/block_predictor.h"
#include "tools/block/enc/search_settings.h"
#include "tools/block/enc/trellis.h"

namespace gfc {

class ScreenSearch;

// What a search of one part holds fixed.
struct SearchScope {
  const Part& part;
  const SamplePlane& source;
  const SearchSettings& settings;
  Quantiser quantiser;
  const ScreenSearch* screen = nullptr;
  const Plane<float>* sensitivity = nullptr;  // See PlaneGoal.

  // With the step and the lambda of one block.
  SearchScope at(const Rect& block) const;
};

struct BlockChoice {
  Block block;
  float cost = 0;
};

// How many of a block's levels, or of a ramp's indices, are in use.
inline int level_count(const Rect& rect, const Block& block) {
  if (block.predictor.mark.is_ramp()) return rect.area();
  return block.coded ? levels_in_use({rect.width, rect.height}, block) : 0;
}

// Finds the cheapest way to code a block, reconstructs it, and leaves its levels in `levels`. `earlier` is
// what a search of the same rectangle found among other neighbours, if there was one; `seed` is a likely mode.
BlockChoice search_block(const SearchScope& scope, const Site& site, const Block* earlier, int seed,
                         BlockMatrix& levels);

}  // namespace gfc

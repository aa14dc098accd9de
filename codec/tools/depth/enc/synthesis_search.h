// A block search that charges the synthesised view's error in place of the disparity map's.
#pragma once

#include "tools/block/enc/block_search.h"
#include "tools/depth/enc/synthesis_views.h"
#include "tools/depth/hole_mask.h"

namespace gfc {

struct SynthesisGoal {
  const SynthesisViews& views;
  const Image& map;  // As it was given, holes included.
  DepthRange range;
  double disparity_scale;
  float lambda;  // The squared error in the view that one bit is worth.
};

// For a plane that holds the map's readings: see hole_mask.h.
BlockSearcher synthesis_searcher(const SynthesisGoal& goal, const SearchScope& scope, const Rect& superblock);

}  // namespace gfc

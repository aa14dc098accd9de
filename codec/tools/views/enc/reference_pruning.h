// Each reference that a plane's filters use costs a warp, in the decoder and several times in the encoder.
#pragma once

#include "tools/block/enc/least_squares.h"

namespace gfc {

// The features that belong to one reference.
struct FeatureRange {
  int first;
  int count;
};

// Clears from each filter's moments, one after another, the ranges that save all filters together fewer bits than the
// price.
void prune_references(std::span<Moments> filters, std::vector<FeatureRange> ranges, double lambda, double price);

}  // namespace gfc

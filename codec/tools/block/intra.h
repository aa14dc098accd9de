#pragma once

#include "tools/block/block.h"

namespace gfc {

// How many samples above and to the left of a block are reconstructed, counted from its corner.
struct EdgeReach {
  EdgeReach(const Part& part, const Rect& block);

  int top = 0;
  int left = 0;
};

// The row above a block and the column to its left, each twice its side, with the gaps filled.
class Edges {
 public:
  void gather(const SamplePlane& plane, const Rect& block, const EdgeReach& reach);

  // Index -1 of both is the corner.
  const Sample* top() const { return lines_[0] + kLead; }
  const Sample* left() const { return lines_[1] + kLead; }

 private:
  static constexpr int kLead = 4;
  Sample lines_[2][kLead + 2 * kSuperblock + 4];
};

// Without `smooth`, no edge is filtered or blended into the block.
void predict_intra(const Edges& edges, int mode, bool smooth, Size size, BlockSamples& out);

}  // namespace gfc

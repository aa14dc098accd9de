#pragma once

#include "base/sample.h"

namespace gfc {

// What the two rows above a block and the two columns to its left look like.
struct Border {
  Border() = default;
  // `step` is in 1/16 of a sample. A side that has no length is not read.
  Border(ConstSamples block, int top_length, int left_length, int step);

  bool is_measured = false;
  // How busy each side is, from 0 to 7.
  int top = 0;
  int left = 0;
  // From 0 to 6: how far the differences across outweigh those down, and the falling ones the rising ones.
  int straight = 0;
  int slant = 0;

  int activity() const { return top + left; }
  int coherence() const { return std::max(std::abs(straight - 3), std::abs(slant - 3)); }
};

}  // namespace gfc

#pragma once

#include "tools/block/enc/split_forecast.h"

namespace gfc {

// The script of the lowest effort. It makes each choice when code_node asks for it, and never goes back.
class GreedySearch {
 public:
  explicit GreedySearch(const SearchScope& scope) : scope_(scope), forecast_(scope) {}

  Split next_split(const Node& node);
  Block next_block(const Site& site, BlockMatrix& levels);
  void levels_start() {}
  void block_done(const Rect& /*rect*/, const Block& /*block*/) {}

 private:
  const SearchScope& scope_;
  SplitForecast forecast_;
};

}  // namespace gfc

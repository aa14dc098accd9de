#pragma once

#include "tools/block/enc/block_search.h"

namespace gfc {

// Where a plane is predicted from other views, a block's residual does not depend on its neighbours. So
// a superblock's whole tree can be costed from estimates, and the real search kept to its best branches.
class SplitForecast {
 public:
  explicit SplitForecast(const SearchScope& scope) : scope_(scope) {}

  bool is_promising(const Node& node, Split split);

  // A plane with no prediction is costed as it stands.
  float cost_as_one(const Rect& rect) { return costs_of(rect).whole; }
  float gain_of_coding(const Rect& rect);

 private:
  static constexpr int kDepths = 5;
  static constexpr int kCells = (kSuperblock / kCell) * (kSuperblock / kCell);

  // 0 until they are known.
  struct Costs {
    float uncoded;
    float whole;
    float best[kDepths];
  };

  Costs& costs_of(const Rect& rect);
  float cost(const Node& node, Split split);
  float best_cost(const Node& node);

  const SearchScope& scope_;
  std::vector<Costs> costs_;
  uint16_t index_[5][5][kCells] = {};  // Counts from 1.
};

}  // namespace gfc

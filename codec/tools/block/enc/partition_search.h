#pragma once

#include <vector>

#include "tools/block/enc/block_search.h"

namespace gfc {

// A superblock's choices in coding order: the script for code_node.
class SuperblockPlan {
 public:
  struct Mark {
    size_t splits = 0;
    size_t blocks = 0;
    size_t levels = 0;
  };

  void add_split(Split split) { splits_.push_back(split); }
  void add_block(const Rect& rect, const Block& block, const BlockMatrix& levels);
  Mark mark() const { return {splits_.size(), blocks_.size(), levels_.size()}; }
  void erase(const Mark& from, const Mark& to);

  Split next_split(const Node& /*node*/) { return splits_[read_.splits++]; }
  Block next_block(const Site& site, BlockMatrix& levels);
  void levels_start() {}
  void block_done(const Rect& /*rect*/, const Block& /*block*/) {}

 private:
  std::vector<Split> splits_;
  std::vector<Block> blocks_;
  std::vector<int32_t> levels_;
  Mark read_;
};

// Leaves the superblock's cells unknown, as code_node expects them.
SuperblockPlan search_superblock(const SearchScope& scope, const Rect& superblock);

}  // namespace gfc

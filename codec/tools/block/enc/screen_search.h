#pragma once

#include "tools/block/enc/block_search.h"
#include "tools/block/enc/patch_index.h"
#include "tools/block/screen.h"

namespace gfc {

// The search of one part of a plane that has the screen tools.
class ScreenSearch {
 public:
  ScreenSearch(const SamplePlane& source, const Rect& part);

  // How much a superblock's errors count, as later blocks will copy them.
  float importance(const Rect& superblock) const;

  // Like search_block, with copies and ramps too.
  BlockChoice search(const SearchScope& scope, const Site& site, const Block* earlier, int seed,
                     BlockMatrix& levels) const;

 private:
  struct Copy {
    Mark mark{};
    float bits = 0;
    float cost = 0;  // With no levels.
  };

  Copy find_copy(const SearchScope& scope, const Site& site, MarkContext& context, float budget) const;

  Rect part_;
  Plane<float> importance_;
  std::array<PatchIndex, 2> indexes_;
};

}  // namespace gfc

#include "picture/search_settings.h"

namespace gfc {

SearchSettings SearchSettings::for_effort(int effort, gfc_toolset toolset, bool graphs) {
  constexpr float kNever = 1e9;
  // clang-format off
  const SearchSettings by_effort[] = {
      // Splits: depth, thirds, margin.  Blocks: angles, predictors, finalists, tolerance, slack, passes, path.
      // Views: references, importance, rounds.
      {toolset, graphs,  0, false, 80,  16, 1, 1, 0.00F, 0.0F, 1,  0,   4, kNever, 0},
      {toolset, graphs,  0, false, 30,   8, 1, 1, 0.00F, 0.0F, 1,  8,   4, 4.0F,   1},
      {toolset, graphs,  1, false, 30,   8, 1, 1, 0.00F, 0.3F, 1,  8,   6, 3.0F,   1},
      {toolset, graphs,  1, false, 14,   4, 2, 2, 0.05F, 0.5F, 1, 16,   8, 2.0F,   2},
      {toolset, graphs,  2, false, 14,   4, 3, 3, 0.07F, 1.0F, 2, 16,   8, 2.0F,   2},
      {toolset, graphs,  2, true,  12,   4, 3, 3, 0.10F, 1.5F, 2, 32,   8, 1.5F,   3},
      {toolset, graphs,  3, true,  10,   4, 3, 4, 0.10F, 2.0F, 2, 32,   8, 1.3F,   4},
      {toolset, graphs,  3, true,   8,   2, 4, 5, 0.15F, 3.0F, 2, 64,  10, 1.3F,   5},
      {toolset, graphs,  4, true,   6,   2, 5, 8, 0.20F, 5.0F, 3, 64,  12, 1.3F,   6},
  };
  // clang-format on
  return by_effort[effort - 1];
}

}  // namespace gfc

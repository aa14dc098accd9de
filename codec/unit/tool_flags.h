#pragma once

#include <cstdint>

namespace gfc {

// A coding tool that a unit may switch on, by its bit in the header's `tool_flags`. Format 1 has none.
enum class Tool : int {
  kLearned = 0,
  kGeometry = 1,
  kFineSteps = 2,
  kScreen = 3,
  kExactAlpha = 4,
  kTime = 5,
  kLight = 6,
  kTiles = 7,
  kShortWarps = 8
};

struct ToolFlags {
  constexpr bool has(Tool tool) const { return (bits >> static_cast<int>(tool) & 1) != 0; }
  constexpr ToolFlags with(Tool tool) const { return {bits | uint64_t{1} << static_cast<int>(tool)}; }

  uint64_t bits = 0;
};

}  // namespace gfc

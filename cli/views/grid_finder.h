#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "views/grid.h"

namespace cli {

// What the user says about the grid.
struct GridHints {
  std::optional<Grid> size;
  bool column_first = false;
};

struct FoundGrid {
  Grid grid;
  std::map<uint32_t, std::string> names;  // By position.
};

// Takes the largest family of names that differ only in their numbers, and reads from the numbers where each view
// lies. `folder` is for messages.
FoundGrid find_grid(const std::string& folder, const std::vector<std::string>& names, const GridHints& hints);

}  // namespace cli

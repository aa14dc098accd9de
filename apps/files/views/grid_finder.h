#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "common/grid.h"
#include "io/context.h"
#include "views/motion.h"

namespace gfcapps::files {

// What is known about the grid beside the names. Where both size and order are known, no view is looked at.
struct GridHints {
  bool is_empty() const { return !size && !column_first; }

  std::optional<Grid> size;
  std::optional<bool> column_first;
  bool winds = false;       // A running index goes backwards in every other row, or column.
  bool may_be_row = false;  // Views stand in one row, in the order of their numbers, unless they show a grid.
};

struct FoundGrid {
  Grid grid;
  std::map<uint32_t, std::string> names;  // By position.
  GridHints settled;                      // Places other files that are numbered alike in the same way.
  std::string remark;                     // What the user should know about how it was found, if anything.
};

// Takes the largest family of names that differ only in their numbers, and finds where each view lies from the numbers
// and, where they leave it open, from the parallax. `folder` is for messages.
FoundGrid find_grid(Context& context, const std::string& folder, const std::vector<std::string>& names,
                    const GridHints& hints, const std::function<Pyramid(const std::string& name)>& look_at);

}  // namespace gfcapps::files

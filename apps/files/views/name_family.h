#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace gfcapps::files {

// One of the numbers in a family's names, for each name. None is negative.
struct Numbers {
  int64_t lowest() const;
  int64_t highest() const;
  int64_t extent() const { return highest() - lowest() + 1; }
  // Turns every tenth number, say, into consecutive ones.
  void close_up();
  // Turns the lowest number into 0, the next one that occurs into 1, and so on.
  void rank();

  std::vector<int64_t> values;
};

struct NameFamily {
  std::vector<std::string> names;
  std::vector<Numbers> indices;  // Two for a row and a column, in either order; one for a running index; or none.
};

// The most names that differ only in their numbers, and the numbers that place their views.
// `folder` is for messages. If the size of the grid is given, a number that never varies is no row or column.
NameFamily largest_family(const std::string& folder, const std::vector<std::string>& names, bool size_is_given);

bool are_one_family(const std::vector<std::string>& names);

// Without the extension. Digits after the last dot are none.
std::string stem_of(const std::string& name);

}  // namespace gfcapps::files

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
  // Takes in a first view that has no number, as "shot.png" before "shot_1.png", if one of `others` is that.
  void add_unnumbered(const std::vector<std::string>& others);

  std::vector<std::string> names;
  std::vector<Numbers> indices;  // Two for a row and a column, in either order; one for a running index; or none.
  Numbers order;                 // From 0, by all the numbers in turn.
};

// The most names that differ only in their numbers, and the numbers that place their views.
// `folder` is for messages. If the size of the grid is given, a number that never varies is no row or column.
NameFamily largest_family(const std::string& folder, const std::vector<std::string>& names, bool size_is_given);

bool are_one_family(const std::vector<std::string>& names);

std::vector<int64_t> numbers_of(const std::string& name);

// Without the extension. Digits after the last dot are none.
std::string stem_of(const std::string& name);

}  // namespace gfcapps::files

// What the motion between views says about their grid.
#pragma once

#include <functional>

#include "views/motion.h"

namespace gfcapps::files {

// Gives the view of an index, or an empty pyramid for a gap.
using ViewAt = std::function<Pyramid(int index)>;

// How views lie whose indices run along one line of the grid after another.
struct Arrangement {
  int line_length = 0;
  Axis line_axis = Axis::kAcross;  // Down if the lines are columns.
  bool winds = false;              // Every other line runs backwards.
  bool is_mirrored = false;        // One axis runs against the other.
};

// For lines of a known length. With `may_wind`, neighbours in the next line are looked for both ways.
// Nothing if the views do not move as such a grid would have them.
std::optional<Arrangement> check_arrangement(int count, int line_length, bool may_wind, const ViewAt& view_at);
// For lines of any length that divides the count.
std::optional<Arrangement> find_arrangement(int count, const ViewAt& view_at);

}  // namespace gfcapps::files

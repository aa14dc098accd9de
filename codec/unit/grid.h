#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "base/tables.h"

namespace gfc {

struct GridOffset {
  int rows = 0;
  int columns = 0;

  int distance_squared() const { return rows * rows + columns * columns; }
};

// How far a point moves, across and down, for a step along the grid and a disparity of one pixel. In units
// of 2^-kBaselineBits; a mirrored axis has a negative entry. A larger disparity is nearer.
struct Baselines {
  std::array<int, 2> per_column{1 << kBaselineBits, 0};
  std::array<int, 2> per_row{0, 1 << kBaselineBits};

  std::array<int, 2> of(GridOffset offset) const {
    return {offset.columns * per_column[0] + offset.rows * per_row[0],
            offset.columns * per_column[1] + offset.rows * per_row[1]};
  }
};

// The places of a unit's views. A position counts through slabs, rows and columns, columns fastest.
struct Grid {
  int slabs = 1;
  int rows = 1;
  int columns = 1;
  std::vector<bool> present = {true};

  bool operator==(const Grid&) const = default;
  int positions() const { return slabs * rows * columns; }
  int view_count() const { return static_cast<int>(std::count(present.begin(), present.end(), true)); }
  int position(int slab, int row, int column) const { return (slab * rows + row) * columns + column; }
  int slab_of(int position) const { return position / (rows * columns); }
  int row_of(int position) const { return position / columns % rows; }
  int column_of(int position) const { return position % columns; }
  GridOffset offset(int from, int to) const { return {row_of(to) - row_of(from), column_of(to) - column_of(from)}; }

  std::string name_of(int position) const {
    if (positions() == 1) return "the picture";
    const std::string view = "view " + std::to_string(row_of(position)) + "," + std::to_string(column_of(position));
    return slabs == 1 ? view : view + " of slab " + std::to_string(slab_of(position));
  }
};

}  // namespace gfc

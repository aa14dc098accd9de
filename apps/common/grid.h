#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "common/text.h"

namespace gfcapps {

constexpr int kMaxGridSide = 256;

struct Place {
  int slab = 0;
  int row = 0;
  int column = 0;
};

struct Grid {
  int rows = 1;
  int columns = 1;
  int slabs = 1;

  uint32_t positions() const { return slabs * rows * columns; }
  uint32_t position_of(const Place& place) const { return (place.slab * rows + place.row) * columns + place.column; }
  Place place_of(uint32_t position) const {
    const auto index = static_cast<int>(position);
    return {index / (rows * columns), index / columns % rows, index % columns};
  }
  bool operator==(const Grid&) const = default;
};

// A grid, and which of its views are present.
struct Layout {
  Grid grid;
  std::vector<uint32_t> present;  // Rising positions.

  std::vector<uint32_t> gaps() const;
};

// "9x7 views", or "4 slabs of 9x7 views".
std::string describe(const Grid& grid);
// "(3,4)", or "(3,4) of slab 1".
std::string describe_position(const Grid& grid, uint32_t position);
std::vector<std::string> describe_positions(const Grid& grid, const std::vector<uint32_t>& positions);

}  // namespace gfcapps

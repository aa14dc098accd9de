#include "common/grid.h"

#include <algorithm>

namespace gfcapps {

std::vector<uint32_t> Layout::gaps() const {
  std::vector<uint32_t> absent;
  for (uint32_t position = 0; position < grid.positions(); ++position) {
    if (!std::binary_search(present.begin(), present.end(), position)) absent.push_back(position);
  }
  return absent;
}

std::string describe(const Grid& grid) {
  return concat(grid.slabs > 1 ? concat(grid.slabs, " slabs of ") : "", grid.rows, 'x', grid.columns, " views");
}

std::string describe_position(const Grid& grid, uint32_t position) {
  const Place place = grid.place_of(position);
  return concat('(', place.row, ',', place.column, ')', grid.slabs > 1 ? concat(" of slab ", place.slab) : "");
}

std::vector<std::string> describe_positions(const Grid& grid, const std::vector<uint32_t>& positions) {
  std::vector<std::string> texts;
  texts.reserve(positions.size());
  for (const uint32_t position : positions) texts.push_back(describe_position(grid, position));
  return texts;
}

}  // namespace gfcapps

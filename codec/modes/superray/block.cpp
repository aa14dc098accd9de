#include "modes/superray/block.h"

namespace gfc::superray {
namespace {

// A sample lies at its own point if that is free, and the others fill the pixels that are left.
std::vector<Point> place_samples(const Block& block, std::vector<Point> free) {
  std::vector<Point> homes(free.size());
  std::vector<size_t> displaced;
  for (size_t i = 0; i < homes.size(); ++i) {
    homes[i] = block.rows[block.sampling.nodes[i]].offset;
    if (std::erase(free, homes[i]) == 0) displaced.push_back(i);
  }
  for (size_t i = 0; i < displaced.size(); ++i) homes[displaced[i]] = free[i];
  return homes;
}

Block make_block(bool is_joint, std::vector<Block::Row> rows, std::vector<Point> columns, int reference_place,
                 BasisCache& bases) {
  std::vector<Node> down(rows.size());
  std::ranges::transform(rows, down.begin(), [](const Block::Row& row) {
    return Node{row.place % kPaneSide, row.place / kPaneSide, row.offset.x, row.offset.y};
  });
  std::vector<Node> across(columns.size());
  std::ranges::transform(columns, across.begin(), [](Point point) { return Node{0, 0, point.x, point.y}; });
  Block block{
      is_joint, std::move(rows), std::move(columns), bases.get(std::move(down)), bases.get(std::move(across)), {}, {}};

  // The reference view's rows follow each other.
  const auto first = std::ranges::find(block.rows, reference_place, &Block::Row::place);
  const auto count = static_cast<int>(std::ranges::count(block.rows, reference_place, &Block::Row::place));
  if (count == 0) return block;
  const auto start = static_cast<int>(first - block.rows.begin());
  block.sampling = choose_samples(block.down->in_columns.at(0, 0), block.height(), start, count);
  std::vector<Point> pixels(count);
  std::transform(first, first + count, pixels.begin(), [](const Block::Row& row) { return row.offset; });
  block.homes = place_samples(block, std::move(pixels));
  return block;
}

}  // namespace

Block separable_block(const Piece& piece, int reference_place, BasisCache& bases) {
  std::vector<Block::Row> rows;
  for (int place = 0; place < kPlaces; ++place) {
    if (piece.places[place]) rows.push_back({place, {}});
  }
  return make_block(false, std::move(rows), piece.points, reference_place, bases);
}

Block joint_block(const Bundle& bundle, int reference_place, BasisCache& bases) {
  std::vector<Block::Row> rows;
  for (const Piece& piece : bundle) {
    for (int place = 0; place < kPlaces; ++place) {
      if (!piece.places[place]) continue;
      for (const Point point : piece.points) rows.push_back({place, point});
    }
  }
  std::ranges::sort(rows, {}, [](const Block::Row& row) { return std::pair(row.place, row.offset); });
  return make_block(true, std::move(rows), {Point{}}, reference_place, bases);
}

}  // namespace gfc::superray

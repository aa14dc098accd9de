#pragma once

#include <array>
#include <cstdint>

#include "base/plane.h"
#include "base/tables.h"

namespace gfc {

// "Rows" stacks the children; "columns" puts them side by side. Thirds are a quarter, a half and a quarter.
enum class Split : uint8_t { kNone, kQuad, kTwoRows, kTwoColumns, kThreeRows, kThreeColumns };

// A rectangle of a superblock's tree, with what its syntax needs to know of its ancestors.
struct Node {
  Rect rect;
  Split parent = Split::kNone;
  int child = 0;
  int depth = 0;  // Splits since the last quad split, forced ones apart.

  bool allows(Split split) const {
    switch (split) {
      case Split::kNone:
        return true;
      case Split::kQuad:
        return depth == 0 && rect.width > kCell && rect.height > kCell;
      case Split::kTwoRows:
        return rect.height >= 2 * kCell;
      case Split::kTwoColumns:
        return rect.width >= 2 * kCell;
      case Split::kThreeRows:
        return rect.height >= 4 * kCell;
      case Split::kThreeColumns:
        return rect.width >= 4 * kCell;
    }
    return false;
  }

  // A node that sticks out of `bounds` splits with no syntax.
  Split forced_split(const Rect& bounds) const {
    const bool past_right = rect.right() > bounds.right();
    const bool past_bottom = rect.bottom() > bounds.bottom();
    if (past_right && past_bottom) return Split::kQuad;
    if (past_right) return Split::kTwoColumns;
    return past_bottom ? Split::kTwoRows : Split::kNone;
  }
};

class Children {
 public:
  // Leaves out those that start outside `bounds`.
  Children(const Node& node, Split split, const Rect& bounds) {
    // Each child's x, y, width and height, in quarters of the parent's sides.
    static constexpr Rect kQuarters[6][4] = {{},
                                             {{0, 0, 2, 2}, {2, 0, 2, 2}, {0, 2, 2, 2}, {2, 2, 2, 2}},
                                             {{0, 0, 4, 2}, {0, 2, 4, 2}},
                                             {{0, 0, 2, 4}, {2, 0, 2, 4}},
                                             {{0, 0, 4, 1}, {0, 1, 4, 2}, {0, 3, 4, 1}},
                                             {{0, 0, 1, 4}, {1, 0, 2, 4}, {3, 0, 1, 4}}};
    const int unit_x = node.rect.width / 4;
    const int unit_y = node.rect.height / 4;
    const int depth = split == Split::kQuad || node.forced_split(bounds) != Split::kNone ? 0 : node.depth + 1;
    for (const Rect& q : kQuarters[static_cast<int>(split)]) {
      const Rect rect{node.rect.x + q.x * unit_x, node.rect.y + q.y * unit_y, q.width * unit_x, q.height * unit_y};
      if (rect.width == 0 || !bounds.contains(rect.x, rect.y)) continue;
      nodes_[count_] = {rect, split, count_, depth};
      ++count_;
    }
  }

  const Node* begin() const { return nodes_.data(); }
  const Node* end() const { return nodes_.data() + count_; }

 private:
  std::array<Node, 4> nodes_;
  int count_ = 0;
};

template <class Visit>
void for_each_superblock(const Rect& bounds, Visit visit) {
  for (int y = bounds.y; y < bounds.bottom(); y += kSuperblock) {
    for (int x = bounds.x; x < bounds.right(); x += kSuperblock) visit(Rect{x, y, kSuperblock, kSuperblock});
  }
}

// The cells that a rectangle of samples covers.
inline Rect cells_of(const Rect& rect) {
  return {rect.x / kCell, rect.y / kCell, rect.width / kCell, rect.height / kCell};
}

}  // namespace gfc

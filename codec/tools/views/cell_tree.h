// The trees in which the maps of a view are coded. Rectangles are in cells here, and may stick out of the map.
#pragma once

#include <vector>

#include "entropy/bins.h"
#include "tools/block/partition.h"

namespace gfc {

using Labels = Plane<int32_t>;

// The choices that code a map, in order. A reader's is empty.
template <class Leaf>
struct TreeScript {
  std::vector<Split> splits;
  std::vector<Leaf> leaves;
};

class CellTree {
 public:
  static constexpr int kRootSide = kSuperblock / kCell;

  explicit CellTree(const Rect& cells) : bounds_(cells) {}

  const Rect& bounds() const { return bounds_; }

  // The quarters of a quad split go on splitting; halves are leaves.
  template <class Visit>
  void for_each_child(const Rect& rect, Split split, Visit visit) const {
    const int width = split == Split::kQuad || split == Split::kTwoColumns ? rect.width / 2 : rect.width;
    const int height = split == Split::kQuad || split == Split::kTwoRows ? rect.height / 2 : rect.height;
    for (int y = rect.y; y < std::min(rect.bottom(), bounds_.height); y += height) {
      for (int x = rect.x; x < std::min(rect.right(), bounds_.width); x += width) visit(Rect{x, y, width, height});
    }
  }

  template <class Visit>
  void for_each_root(Visit visit) const {
    for (int y = 0; y < bounds_.height; y += kRootSide) {
      for (int x = 0; x < bounds_.width; x += kRootSide) visit(Rect{x, y, kRootSide, kRootSide});
    }
  }

 protected:
  // ask(question, answer) codes one bin.
  template <class Ask>
  static Split split_from(Split split, Ask ask) {
    if (!ask(0, split != Split::kNone)) return Split::kNone;
    if (ask(1, split == Split::kQuad)) return Split::kQuad;
    return ask(2, split == Split::kTwoColumns) ? Split::kTwoColumns : Split::kTwoRows;
  }

  // How much finer than a square of this level a neighbour's side is, as a context.
  static int finer(int level, int log2_side) { return std::clamp(level - log2_side, -1, 2) + 1; }

  // Calls on_leaf(rect, leaf) for each leaf, once the map has coded it.
  template <class Map, class Coder, class Leaf, class OnLeaf>
  static void code_tree(const Map& map, Coder& coder, Model& model, const TreeScript<Leaf>& script, OnLeaf on_leaf) {
    auto split = script.splits.begin();
    auto leaf = script.leaves.begin();
    const auto code_node = [&](const auto& self, const Rect& rect) -> void {
      const Split chosen = map.code_split(coder, model, rect, Coder::kReads ? Split::kNone : *split++);
      map.for_each_child(rect, chosen, [&](const Rect& child) {
        if (chosen == Split::kQuad) {
          self(self, child);
        } else {
          on_leaf(child, map.code_leaf(coder, model, child, Coder::kReads ? Leaf{} : *leaf++));
        }
      });
    };
    map.for_each_root([&](const Rect& root) { code_node(code_node, root); });
  }

 private:
  Rect bounds_;
};

}  // namespace gfc

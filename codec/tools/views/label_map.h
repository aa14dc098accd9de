// A number for each cell of a view, coded as a tree: its disparity, or the index of its filter.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "tools/views/cell_tree.h"

namespace gfc {

enum class LabelSource : uint8_t { kInherited, kLeft, kAbove, kSent };

struct LabelLeaf {
  LabelSource source = LabelSource::kSent;
  int value = 0;  // Unless inherited.
};

using LabelScript = TreeScript<LabelLeaf>;

class LabelMap : public CellTree {
 public:
  using Leaf = LabelLeaf;
  struct State {};  // A leaf changes nothing but the map.

  // A map of disparities, which are sent in multiples of 2^shift. `inherited` may be null.
  static LabelMap of_disparities(const Rect& cells, const Labels* inherited, int shift) {
    return {kDisparities, cells, inherited, shift, 0};
  }
  static LabelMap of_filters(const Rect& cells, int filter_count) {
    return {kFilters, cells, nullptr, 0, filter_count};
  }

  Labels labels;
  State state;

  const Labels* inherited() const { return inherited_; }

  // The label that a leaf would take from the left or from above, if it may.
  std::optional<int> neighbour(const Rect& rect, LabelSource source) const {
    const std::optional<int> left = rect.x > 0 ? std::optional<int>(labels[rect.y][rect.x - 1]) : std::nullopt;
    if (source == LabelSource::kLeft) return left;
    if (rect.y == 0 || labels[rect.y - 1][rect.x] == left) return std::nullopt;
    return labels[rect.y - 1][rect.x];
  }

  template <class Coder>
  Split code_split(Coder& coder, Model& m, const Rect& rect, Split split) const {
    if (rect.width == 1) return Split::kNone;
    const int level = floor_log2(rect.width);
    return split_from(split, [&](int question, bool answer) {
      return coder.bin(answer,
                       m.map_split[kind_][question][level - 1][inherited_ == nullptr    ? 0
                                                               : inherits_an_edge(rect) ? 2
                                                                                        : 1],
                       m.map_split_neighbours[kind_][question][finer(level, left_of(rect).log2_height)]
                                             [finer(level, above(rect).log2_width)]);
    });
  }

  template <class Coder>
  LabelLeaf code_leaf(Coder& coder, Model& m, const Rect& rect, const LabelLeaf& leaf) const {
    const auto is = [&](LabelSource source) {
      const auto question = static_cast<int>(source);
      const int neighbours_differ = neighbour(rect, LabelSource::kAbove) ? 1 : 0;
      return coder.bin(leaf.source == source,
                       m.map_source[kind_][question][floor_log2(rect.area()) / 2][neighbours_differ],
                       m.map_source_neighbours[kind_][question][static_cast<int>(left_of(rect).source)]
                                              [static_cast<int>(above(rect).source)]);
    };
    if (inherited_ != nullptr && is(LabelSource::kInherited)) return {LabelSource::kInherited, 0};
    for (const LabelSource source : {LabelSource::kLeft, LabelSource::kAbove}) {
      if (const std::optional<int> value = neighbour(rect, source); value && is(source)) return {source, *value};
    }
    if (kind_ == kFilters) {
      return {LabelSource::kSent, code_unary(leaf.value, filter_count_ - 1,
                                             [&](bool more, int i) { return coder.bin(more, m.map_value[1][i]); })};
    }
    const int expected = round_shift(expected_value(rect), shift_);
    const int change =
        code_signed(coder, "disparity_change", (leaf.value >> shift_) - expected, 2 * kMaxDisparity, m.map_value[0]);
    return {LabelSource::kSent,
            in_range("disparity", (expected + change) * (1 << shift_), -kMaxDisparity, kMaxDisparity)};
  }

  void apply(const Rect& rect, const LabelLeaf& leaf) {
    const Rect inside = rect.clipped_to(labels.bounds());
    marks_.fill(inside, {static_cast<uint8_t>(floor_log2(rect.width)), static_cast<uint8_t>(floor_log2(rect.height)),
                         leaf.source});
    if (leaf.source == LabelSource::kInherited) {
      copy_block(inherited_->at(rect.x, rect.y), labels.at(rect.x, rect.y), inside.width, inside.height);
    } else {
      labels.fill(inside, leaf.value);
    }
  }

  template <class Coder>
  void code(Coder& coder, Model& model, const LabelScript& script) {
    code_tree(*this, coder, model, script, [&](const Rect& rect, const LabelLeaf& leaf) { apply(rect, leaf); });
  }

 private:
  enum Kind { kDisparities, kFilters };

  struct Mark {
    uint8_t log2_width = 0;
    uint8_t log2_height = 0;
    LabelSource source = LabelSource::kInherited;
  };

  LabelMap(Kind kind, const Rect& cells, const Labels* inherited, int shift, int filter_count)
      : CellTree(cells),
        labels(cells.width, cells.height),
        marks_(cells.width, cells.height),
        kind_(kind),
        inherited_(inherited),
        shift_(shift),
        filter_count_(filter_count) {}

  Mark left_of(const Rect& rect) const { return rect.x > 0 ? marks_[rect.y][rect.x - 1] : Mark{4, 4}; }
  Mark above(const Rect& rect) const { return rect.y > 0 ? marks_[rect.y - 1][rect.x] : Mark{4, 4}; }

  bool inherits_an_edge(const Rect& rect) const {
    const Rect r = rect.clipped_to(labels.bounds());
    const Labels& from = *inherited_;
    const auto [low, high] = std::minmax(
        {from[r.y][r.x], from[r.y][r.right() - 1], from[r.bottom() - 1][r.x], from[r.bottom() - 1][r.right() - 1]});
    return high - low > 2 << shift_;
  }

  int expected_value(const Rect& rect) const {
    const Rect r = rect.clipped_to(labels.bounds());
    const int left = r.x > 0 ? labels[r.y][r.x - 1] : r.y > 0 ? labels[r.y - 1][r.x] : 0;
    if (inherited_ == nullptr) return left;
    const int here = (*inherited_)[r.y + r.height / 2][r.x + r.width / 2];
    if (r.x == 0 || r.y == 0) return here;
    const int up = labels[r.y - 1][r.x];
    return std::clamp(here, std::min(left, up), std::max(left, up));
  }

  Plane<Mark> marks_;
  Kind kind_;
  const Labels* inherited_;
  int shift_;
  int filter_count_;
};

// Calls visit(rect, label) on rectangles of samples that have one label each, and together cover `cells`.
template <class Visit>
void for_each_run(const Labels& labels, const Rect& cells, Visit visit) {
  for (int y = cells.y; y < cells.bottom(); y += LabelMap::kRootSide) {
    for (int x = cells.x; x < cells.right(); x += LabelMap::kRootSide) {
      const Rect root = Rect{x, y, LabelMap::kRootSide, LabelMap::kRootSide}.clipped_to(cells);
      uint32_t covered[LabelMap::kRootSide] = {};
      for (int row = 0; row < root.height; ++row) {
        for (int column = std::countr_one(covered[row]); column < root.width; column = std::countr_one(covered[row])) {
          const Window<const int32_t> from = labels.at(x + column, y + row);
          const int room = std::min(root.width - column, std::countr_zero(covered[row] >> column));
          const auto is_same = [&](int label) { return label == from[0][0]; };
          const auto width = static_cast<int>(std::find_if_not(from[0], from[0] + room, is_same) - from[0]);
          int height = 0;
          for (; row + height < root.height && std::all_of(from[height], from[height] + width, is_same); ++height) {
            covered[row + height] |= ((1U << width) - 1) << column;
          }
          visit(Rect{(x + column) * kCell, (y + row) * kCell, width * kCell, height * kCell}, from[0][0]);
        }
      }
    }
  }
}

}  // namespace gfc

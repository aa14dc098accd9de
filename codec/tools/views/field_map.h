// A vector for each cell of a view, coded as a tree whose leaves are fields: vectors that may change evenly from cell
// to cell, as those of a plane in the scene nearly do. A map of disparities has only the first part of each vector.
#pragma once

#include "tools/views/cell_tree.h"

namespace gfc {

// Across and down, in 1/32 of a luma sample.
using Vector = std::array<int, 2>;

// Neither part is larger than kMaxVector.
constexpr int label_of(const Vector& vector) { return vector[1] * 65536 + vector[0]; }
constexpr Vector vector_of(int label) { return {static_cast<int16_t>(label), round_shift(label, 16)}; }

// The default keeps the inherited vectors.
struct Field {
  bool operator==(const Field&) const = default;
  bool is_flat() const { return slopes == decltype(slopes){}; }

  // What the slopes add to a part at a place, which is in halves of a cell.
  int64_t rise(int part, int x, int y) const {
    return round_shift(int64_t{slopes[part][0]} * x + int64_t{slopes[part][1]} * y, kSlopeBits + 1);
  }
  // Likewise, at the middle of a rectangle of cells.
  int64_t rise(int part, const Rect& cells) const {
    return rise(part, 2 * cells.x + cells.width, 2 * cells.y + cells.height);
  }
  // In cells. The field is asked once for each square of this side.
  int tile_side() const;
  // `inherited` is that cell's label.
  int label_at(int x, int y, int inherited) const;
  // `out` starts at the corner of `cells`.
  void paint(const Rect& cells, const Labels& inherited, Window<int32_t> out) const;

  Vector base{};                                   // At the top left corner of the map.
  std::array<std::array<int16_t, 2>, 2> slopes{};  // Of each part, for a cell across and a cell down.
  bool is_relative = true;                         // It adds to the inherited vectors.
};

using FieldScript = TreeScript<Field>;

class FieldMap : public CellTree {
 public:
  using Leaf = Field;

  // What a map is for. Each has its own odds.
  enum Role { kFirstVectors, kSecondVectors, kNeighboursVectors, kDisparities };

  // What a leaf may keep or change. They all differ.
  struct Candidates {
    enum Kind : uint8_t { kInherited, kLeft, kAbove, kRecent, kExpected };

    void offer(const Field& field, Kind kind);

    std::array<Field, kRecentFields + 4> fields;
    std::array<Kind, kRecentFields + 4> kinds;
    int count = 0;
  };

  // What changes from leaf to leaf beside the map itself. The latest comes first.
  using State = std::array<Field, kRecentFields>;

  // Bases are multiples of 2^shift. `inherited` must outlast the map.
  FieldMap(Role role, const Labels& inherited, int shift);

  const Labels& inherited() const { return inherited_; }
  int parts() const { return role_ == kDisparities ? 1 : 2; }
  int shift() const { return shift_; }
  // Only for a cell at the right or the bottom of a leaf.
  const Field& field_at(int x, int y) const { return marks_[y][x].field; }
  Candidates candidates(const Rect& rect) const;
  void apply(const Rect& rect, const Field& field);

  template <class Coder>
  Split code_split(Coder& coder, Model& m, const Rect& rect, Split split) const {
    if (rect.width == 1) return Split::kNone;
    const int level = floor_log2(rect.width);
    const int bend = bend_of(rect);
    return split_from(split, [&](int question, bool answer) {
      return coder.bin(answer, m.field_split[role_][question][level - 1], m.field_split_bend[question][level - 1][bend],
                       m.field_split_neighbours[question][finer(level, left_of(rect).log2_height)]
                                               [finer(level, above(rect).log2_width)]);
    });
  }

  template <class Coder>
  Field code_leaf(Coder& coder, Model& m, const Rect& rect, const Field& field) const {
    return code_leaf(coder, m, rect, candidates(rect), field);
  }

  template <class Coder>
  Field code_leaf(Coder& coder, Model& m, const Rect& rect, const Candidates& list, const Field& field) const {
    return code_from(coder, m, rect, list, Coder::kReads ? 0 : nearest_start(rect, list, field), field);
  }

  // Returns the label of each cell.
  template <class Coder>
  Labels code(Coder& coder, Model& model, const FieldScript& script) {
    Labels labels = Labels::unset(bounds().width, bounds().height);
    state = {};
    code_tree(*this, coder, model, script, [&](const Rect& rect, const Field& field) {
      apply(rect, field);
      field.paint(rect.clipped_to(bounds()), inherited_, labels.at(rect.x, rect.y));
    });
    return labels;
  }

  State state{};

 private:
  struct Mark {
    Field field;
    uint8_t log2_width = 4;
    uint8_t log2_height = 4;

    int kind() const { return field == Field{} ? 0 : field.is_flat() ? 1 : 2; }
  };

  const Mark& left_of(const Rect& rect) const { return marks_[middle_of(rect)[1]][rect.x - 1]; }
  const Mark& above(const Rect& rect) const { return marks_[rect.y - 1][middle_of(rect)[0]]; }
  Vector middle_of(const Rect& rect) const {
    const Rect inside = rect.clipped_to(bounds());
    return {inside.x + inside.width / 2, inside.y + inside.height / 2};
  }
  int bend_of(const Rect& rect) const;
  // The candidate that a writer codes a field from.
  int nearest_start(const Rect& rect, const Candidates& list, const Field& field) const;

  template <class Coder>
  Field code_from(Coder& coder, Model& m, const Rect& rect, const Candidates& list, int start,
                  const Field& wanted) const {
    const int size = floor_log2(rect.area()) / 2;
    const int left = left_of(rect).kind();
    const int up = above(rect).kind();
    const bool changes =
        coder.bin(wanted != list.fields[start], m.field_changes[role_][size], m.field_changes_neighbours[left][up]);
    start = code_unary(start, list.count - 1, [&](bool more, int i) {
      return coder.bin(more, m.field_start[changes ? 1 : 0][role_][list.kinds[i]],
                       m.field_start_neighbours[list.kinds[i]][left][up], m.field_start_size[list.kinds[i]][size]);
    });
    const Field& from = list.fields[start];
    if (!changes) return from;

    Field field = from;
    const bool tilts = coder.bin(wanted.slopes != from.slopes, m.field_tilts[role_][size],
                                 m.field_tilts_again[from.is_flat() ? 0 : 1]);
    if (tilts && !from.is_flat() && coder.bin(wanted.is_flat(), m.field_flattens)) {
      field.slopes = {};
    } else if (tilts) {
      code_slopes(coder, m, wanted, field);
    }
    for (int part = 0, earlier = 0; part < parts(); ++part) {
      const int64_t expected = round_shift(from.base[part] + from.rise(part, rect) - field.rise(part, rect), shift_);
      const auto wish = static_cast<int>((wanted.base[part] >> shift_) - expected);
      earlier = code_change(coder, "field_change", wish, 2 * kMaxVector, [&](bool more, int i) {
        return coder.bin(more, m.field_change[role_][std::min(i, 13)],
                         m.field_change_earlier[part == 0 ? 0 : 1 + size_class(earlier)][std::min(i, 9)],
                         m.field_change_size[tilts ? 5 : size][std::min(i, 9)]);
      });
      field.base[part] =
          static_cast<int>(std::clamp<int64_t>((expected + earlier) * (1 << shift_), -kMaxFieldBase, kMaxFieldBase));
    }
    return field;
  }

  template <class Coder>
  void code_slopes(Coder& coder, Model& m, const Field& wanted, Field& field) const {
    for (int i = 0, earlier = 0; i < 2 * parts(); ++i) {
      int16_t& slope = field.slopes[i / 2][i % 2];
      earlier = code_change(
          coder, "slope_change", wanted.slopes[i / 2][i % 2] - slope, 2 * kMaxSlope, [&](bool more, int bucket) {
            return coder.bin(more, m.field_slope[i == 0 ? 0 : 1 + size_class(earlier)][std::min(bucket, 9)]);
          });
      slope = static_cast<int16_t>(std::clamp(slope + earlier, -kMaxSlope, kMaxSlope));
    }
  }

  static int size_class(int change) { return std::min(bit_length(std::abs(change)), 4); }

  template <class Coder, class BinAt>
  static int code_change(Coder& coder, const char* element, int value, int limit, BinAt bin_at) {
    const int size = code_number(coder, element, std::abs(value), limit, bin_at);
    return size != 0 && coder.even_bin(value < 0) ? -size : size;
  }

  Role role_;
  const Labels& inherited_;
  int shift_;
  Plane<Mark> marks_;  // With a margin.
};

}  // namespace gfc

#include "tools/views/field_map.h"

namespace gfc {
namespace {

int clamped_label(int64_t across, int64_t down) {
  const auto clamped = [](int64_t part) {
    return static_cast<int>(std::clamp<int64_t>(part, -kMaxVector, kMaxVector));
  };
  return label_of({clamped(across), clamped(down)});
}

}  // namespace

int Field::tile_side() const {
  const auto is_steep = [](const auto& part) { return std::max(std::abs(part[0]), std::abs(part[1])) > kSteepSlope; };
  return is_steep(slopes[0]) || is_steep(slopes[1]) ? 1 : 2;
}

int Field::label_at(int x, int y, int inherited) const {
  const int side = tile_side();
  const Rect tile{x & -side, y & -side, side, side};
  const Vector start = vector_of(is_relative ? inherited : 0);
  return clamped_label(rise(0, tile) + base[0] + start[0], rise(1, tile) + base[1] + start[1]);
}

void Field::paint(const Rect& cells, const Labels& inherited, Window<int32_t> out) const {
  if (*this == Field{}) return copy_block(inherited.at(cells.x, cells.y), out, cells.width, cells.height);
  if (is_flat() && !is_relative) return fill_block(out, cells.width, cells.height, clamped_label(base[0], base[1]));
  for (int y = cells.y; y < cells.bottom(); ++y) {
    for (int x = cells.x; x < cells.right(); ++x) out[y - cells.y][x - cells.x] = label_at(x, y, inherited[y][x]);
  }
}

void FieldMap::Candidates::offer(const Field& field, Kind kind) {
  if (std::find(fields.begin(), fields.begin() + count, field) != fields.begin() + count) return;
  fields[count] = field;
  kinds[count++] = kind;
}

FieldMap::FieldMap(Role role, const Labels& inherited, int shift)
    : CellTree(inherited.bounds()),
      role_(role),
      inherited_(inherited),
      shift_(shift),
      marks_(inherited.width(), inherited.height(), 1) {}

FieldMap::Candidates FieldMap::candidates(const Rect& rect) const {
  Candidates list;
  list.offer({}, Candidates::kInherited);
  list.offer(left_of(rect).field, Candidates::kLeft);
  list.offer(above(rect).field, Candidates::kAbove);
  for (const Field& field : state) list.offer(field, Candidates::kRecent);

  const auto [x, y] = middle_of(rect);
  const Vector here = vector_of(inherited_[y][x]);
  const Vector left =
      rect.x > 0 ? vector_of(left_of(rect).field.label_at(rect.x - 1, y, inherited_[y][rect.x - 1])) : here;
  const Vector up = rect.y > 0 ? vector_of(above(rect).field.label_at(x, rect.y - 1, inherited_[rect.y - 1][x])) : here;
  Field expected{.is_relative = false};
  for (int part = 0; part < 2; ++part) {
    const int median = std::clamp(here[part], std::min(left[part], up[part]), std::max(left[part], up[part]));
    expected.base[part] = round_shift(median, shift_) * (1 << shift_);
  }
  list.offer(expected, Candidates::kExpected);
  return list;
}

void FieldMap::apply(const Rect& rect, const Field& field) {
  const Rect inside = rect.clipped_to(bounds());
  const Mark mark{field, static_cast<uint8_t>(floor_log2(rect.width)), static_cast<uint8_t>(floor_log2(rect.height))};
  marks_.fill({inside.right() - 1, inside.y, 1, inside.height}, mark);
  marks_.fill({inside.x, inside.bottom() - 1, inside.width, 1}, mark);
  if (field == Field{}) return;
  const auto place = std::find(state.begin(), state.end() - 1, field);
  *place = field;
  std::rotate(state.begin(), place, place + 1);
}

// How far the inherited vectors are from those of one field.
int FieldMap::bend_of(const Rect& rect) const {
  const Rect r = rect.clipped_to(bounds());
  const auto [x, y] = middle_of(rect);
  int most = 0;
  for (int part = 0; part < 2; ++part) {
    const auto at = [&](int column, int row) { return vector_of(inherited_[row][column])[part]; };
    most = std::max({most, std::abs(at(r.x, r.y) + at(r.right() - 1, r.bottom() - 1) - 2 * at(x, y)),
                     std::abs(at(r.right() - 1, r.y) + at(r.x, r.bottom() - 1) - 2 * at(x, y))});
  }
  return std::min((bit_length(most >> shift_) + 1) / 2, 3);
}

int FieldMap::nearest_start(const Rect& rect, const Candidates& list, const Field& field) const {
  std::pair<int64_t, int> nearest{INT64_MAX, 0};
  for (int i = 0; i < list.count && nearest.first >= 0; ++i) {
    const Field& from = list.fields[i];
    if (from.is_relative != field.is_relative) continue;
    int64_t rough_bits = from == field ? -100 : from.slopes != field.slopes ? 3 + i / 2 : i / 2;
    for (int part = 0; part < 2; ++part) {
      const int64_t change = field.rise(part, rect) + field.base[part] - from.rise(part, rect) - from.base[part];
      rough_bits +=
          std::abs(change) > 2 * kMaxVector ? 1000 : 2 * bit_length(static_cast<int>(std::abs(change)) >> shift_);
      for (int axis = 0; axis < 2 && !field.is_flat(); ++axis)
        rough_bits += 2 * bit_length(std::abs(field.slopes[part][axis] - from.slopes[part][axis]));
    }
    nearest = std::min(nearest, {rough_bits, i});
  }
  return nearest.second;
}

}  // namespace gfc

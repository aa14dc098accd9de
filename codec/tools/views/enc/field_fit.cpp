#include "tools/views/enc/field_fit.h"

#include <cmath>

#include "tools/views/enc/block_matching.h"

namespace gfc {
namespace {

using Equations = FieldFitter::Equations;
using Solution = std::array<float, 6>;

// A place is in cells from the middle of the root. `tensor` weighs the parts' errors, and `pull` is it times the wish.
void add_point(Equations& equations, float x, float y, const std::array<float, 3>& tensor,
               const std::array<float, 2>& pull) {
  const float terms[3] = {1, x, y};
  for (int i = 0; i < 6; ++i) {
    for (int j = 0; j < 6; ++j) equations[i][j] += tensor[i / 3 + j / 3] * terms[i % 3] * terms[j % 3];
    equations[i][6] += pull[i / 3] * terms[i % 3];
  }
}

// Unknowns that `is_free` does not name stay 0, and so do those that the equations say little about.
template <class IsFree>
Solution solve(Equations equations, IsFree is_free) {
  const float ridge = 1e-3F * (equations[0][0] + equations[3][3]) + 1e-6F;
  for (int i = 0; i < 6; ++i) {
    if (!is_free(i)) equations[i] = {};
    equations[i][i] += ridge;
  }
  for (int i = 0; i < 6; ++i) {
    for (int row = 0; row < 6; ++row) {
      const float factor = row != i ? equations[row][i] / equations[i][i] : 0;
      for (int j = i; j < 7; ++j) equations[row][j] -= factor * equations[i][j];
    }
  }
  Solution solution{};
  for (int i = 0; i < 6; ++i) {
    const float value = equations[i][6] / equations[i][i];
    solution[i] = std::abs(value) < kMaxVector ? value : 0;
  }
  return solution;
}

// Slopes are rounded first, and the values make up for that where the points lie.
Field changed(Field field, const Equations& equations, const Solution& change, const Rect& cells, int shift) {
  const Rect root{cells.x, cells.y, CellTree::kRootSide, CellTree::kRootSide};
  const Field from = field;
  const float weight = equations[0][0] + equations[3][3] + 1e-6F;
  for (size_t part = 0; part < 2; ++part) {
    float value = change[3 * part];
    for (size_t axis = 0; axis < 2; ++axis) {
      const float wish = change[3 * part + 1 + axis];
      const int64_t slope = from.slopes[part][axis] + std::llround(wish * (1 << kSlopeBits));
      field.slopes[part][axis] = static_cast<int16_t>(std::clamp<int64_t>(slope, -kMaxSlope, kMaxSlope));
      const float got = static_cast<float>(field.slopes[part][axis] - from.slopes[part][axis]) / (1 << kSlopeBits);
      value += (wish - got) * (equations[0][1 + axis] + equations[3][4 + axis]) / weight;
    }
    const int index = static_cast<int>(part);
    const int64_t base = from.base[part] + from.rise(index, root) - field.rise(index, root) + std::llround(value);
    field.base[part] = static_cast<int>(round_shift(base, shift) * (1 << shift));
  }
  return field;
}

float from_middle(int cell, int first, int side) {
  return static_cast<float>(2 * (cell - first) + side - CellTree::kRootSide) / 2;
}

}  // namespace

std::vector<Field> fit_to_matches(const Labels& matches, const Rect& cells, const FieldMap& map) {
  constexpr int kCells = kMatchedSide / kCell;
  std::vector<Field> fields;
  for (const int reach : {0, 2}) {
    Equations equations{};
    Solution plane{};
    // Blocks count less, the further they lie from the last round's plane; in 1/32 of a sample.
    for (const float tolerance : {2048.0F, 256.0F, 96.0F, 32.0F, 16.0F}) {
      equations = {};
      for (int row = cells.y / kCells - reach; row < ceil_div(cells.bottom(), kCells) + reach; ++row) {
        for (int column = cells.x / kCells - reach; column < ceil_div(cells.right(), kCells) + reach; ++column) {
          if (!matches.bounds().contains(column, row)) continue;
          const float x = from_middle(column * kCells, cells.x, kCells);
          const float y = from_middle(row * kCells, cells.y, kCells);
          const auto across = static_cast<float>(vector_of(matches[row][column])[0]);
          const auto down = static_cast<float>(vector_of(matches[row][column])[1]);
          const float miss = std::hypot(across - plane[0] - plane[1] * x - plane[2] * y,
                                        down - plane[3] - plane[4] * x - plane[5] * y) /
                             tolerance;
          const float weight = 1 / ((1 + miss * miss) * (1 + miss * miss));
          add_point(equations, x, y, {weight, 0, weight}, {weight * across, weight * down});
        }
      }
      plane = solve(equations, [](int) { return true; });
    }
    fields.push_back(changed({.is_relative = false}, equations, plane, cells, map.shift()));
  }
  return fields;
}

FieldFitter::FieldFitter(const SamplePlane& source, const Rect& cells, std::array<float, 2> direction,
                         const ResidualCost& cost, const FieldMap& map)
    : source_(source), cells_(cells), cost_(cost), map_(map) {
  const Rect rect{cells.x * kCell, cells.y * kCell, cells.width * kCell, cells.height * kCell};
  for (Plane<float>& plane : gradients_) plane = {rect.width, rect.height};
  // Central differences take too little of fine detail's slope, and steps would overshoot.
  constexpr float kScale = 1.2F / (2 * 32);
  for (int y = 0; y < rect.height; ++y) {
    const ConstSamples row = source.at(rect.x, rect.y + y);
    for (int x = 0; x < rect.width; ++x) {
      const float across = kScale * static_cast<float>(row[0][x + 1] - row[0][x - 1]);
      const float down = kScale * static_cast<float>(row[1][x] - row[-1][x]);
      gradients_[0][y][x] = map.parts() == 2 ? across : across * direction[0] + down * direction[1];
      gradients_[1][y][x] = map.parts() == 2 ? down : 0;
    }
  }
}

void FieldFitter::measure(ConstSamples moved, const CellMask& mask) {
  equations_ = {};
  const ConstSamples source = source_.at(cells_.x * kCell, cells_.y * kCell);
  for (int row = 0; row < cells_.height; ++row) {
    for (uint32_t left = mask[row]; left != 0; left &= left - 1) {
      const int column = std::countr_zero(left);
      // For each column of samples, which suits SIMD.
      float sums[6][kCell] = {};
      for (int y = row * kCell; y < (row + 1) * kCell; ++y) {
        for (int i = 0; i < kCell; ++i) {
          const int x = column * kCell + i;
          const auto error = static_cast<float>(source[y][x] - moved[y][x]);
          const float across = gradients_[0][y][x];
          const float down = gradients_[1][y][x];
          sums[0][i] += across * across;
          sums[1][i] += across * down;
          sums[2][i] += down * down;
          sums[3][i] += across * error;
          sums[4][i] += down * error;
          sums[5][i] += error * error;
        }
      }
      const auto total = [&](int i) { return sums[i][0] + sums[i][1] + sums[i][2] + sums[i][3]; };
      const float weight = cost_.weight(total(5));
      add_point(equations_, from_middle(column, 0, 1), from_middle(row, 0, 1),
                {weight * total(0), weight * total(1), weight * total(2)}, {weight * total(3), weight * total(4)});
    }
  }
}

Field FieldFitter::fit(const Field& field, bool tilts) const {
  const Solution change = solve(equations_, [&](int unknown) { return tilts || unknown % 3 == 0; });
  return changed(field, equations_, change, cells_, map_.shift());
}

Field FieldFitter::made_absolute(const Field& field, const CellMask& mask) const {
  Equations equations{};
  for (int row = 0; row < cells_.height; ++row) {
    for (uint32_t left = mask[row]; left != 0; left &= left - 1) {
      const int x = cells_.x + std::countr_zero(left);
      const int y = cells_.y + row;
      const auto [across, down] = vector_of(field.label_at(x, y, map_.inherited()[y][x]));
      add_point(equations, from_middle(x, cells_.x, 1), from_middle(row, 0, 1), {1, 0, 1},
                {static_cast<float>(across), static_cast<float>(down)});
    }
  }
  return changed({.is_relative = false}, equations, solve(equations, [](int) { return true; }), cells_, map_.shift());
}

}  // namespace gfc

// Fits fields by least squares: to matched blocks, and to the samples themselves as Lucas and Kanade do.
#pragma once

#include "base/sample.h"
#include "tools/views/enc/label_search.h"
#include "tools/views/field_map.h"

namespace gfc {

// Some cells of a root: a word for each row, whose lowest bit is the first cell.
using CellMask = std::array<uint32_t, CellTree::kRootSide>;

// Fields that many of the blocks in and around a root agree with. `matches` is as in FieldProblem.
std::vector<Field> fit_to_matches(const Labels& matches, const Rect& cells, const FieldMap& map);

class FieldFitter {
 public:
  // For the cells of one root. `direction` is as in FieldProblem.
  FieldFitter(const SamplePlane& source, const Rect& cells, std::array<float, 2> direction, const ResidualCost& cost,
              const FieldMap& map);

  // `moved` is what a field makes of the root.
  void measure(ConstSamples moved, const CellMask& mask);
  // One step from that field towards the best. With `tilts`, its slopes change too.
  Field fit(const Field& field, bool tilts) const;
  // The nearest field that does not add to the inherited vectors.
  Field made_absolute(const Field& field, const CellMask& mask) const;

  // The normal equations for a value and two slopes of each part, about the middle of the root. The last column is
  // their right side.
  using Equations = std::array<std::array<float, 7>, 6>;

 private:
  const SamplePlane& source_;
  Rect cells_;
  const ResidualCost& cost_;
  const FieldMap& map_;
  std::array<Plane<float>, 2> gradients_;  // How each sample changes with each part of a label.
  Equations equations_{};
};

}  // namespace gfc

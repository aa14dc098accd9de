// Chooses the fields of a map of vectors or of disparities.
#pragma once

#include <functional>

#include "base/sample.h"
#include "tools/block/enc/search_settings.h"
#include "tools/views/enc/label_search.h"
#include "tools/views/field_map.h"

namespace gfc {

// A luma plane that the map's labels move. It has a margin of kMargin.
struct MovedPlane {
  const SamplePlane* luma = nullptr;
  std::function<Vector(int label)> displacement;  // If empty, the plane stays where it is.
};

struct FieldProblem {
  const SamplePlane& source;
  MovedPlane moved;
  MovedPlane partner;  // Will be mixed with it, if it has a plane.
  double lambda;
  // How the moved plane moves for a unit of a label's first part, if the labels have no other.
  std::array<float, 2> direction{};
  const Plane<float>* rival = nullptr;  // Each cell's squared error, if other references predict it.
  const Labels* matches = nullptr;      // A good label for each block of kMatchedSide, if any were looked for.
  int rounds = 1;                       // Of choosing a tree and fitting the fields of its leaves again.
};

inline int field_rounds(const SearchSettings& settings) { return std::min(settings.fit_rounds, 3); }

// Labels the whole map, and returns the script that codes it.
FieldScript search_fields(const FieldProblem& problem, Model& model, FieldMap& map);

}  // namespace gfc

// Vectors add to what cameras and disparities explain. The first references each have a map of them in the stream,
// and the others take theirs from those, in proportion to the time that has elapsed.
#pragma once

#include "tools/views/geometry.h"

namespace gfc {

// The choices that code a view's vectors. A reader's is empty.
struct MotionScript {
  int shift = 0;  // Vectors are sent in multiples of 2^shift.
  std::vector<LabelScript> maps;
};

// The label of a vector over the time `to`, if it is `label` over the time `from`, which is not 0.
int scaled_vector(int label, int from, int to);

// For the reference that follows those whose maps are `earlier`.
Labels inherit_vectors(std::span<const Reference> references, std::span<const Labels> earlier, const Rect& cells);

// Returns a map for each reference, or none. `view` has its disparities, and receives what later views inherit.
template <class Coder>
std::vector<Labels> code_motion(Coder& coder, Model& m, std::span<const Reference> references,
                                const MotionScript& script, CodedView& view) {
  const int count = code_unary(static_cast<int>(script.maps.size()), static_cast<int>(references.size()),
                               [&](bool more, int i) { return coder.bin(more, m.vector_map_count[std::min(i, 6)]); });
  if (count == 0) return {};
  const int shift = code_unary(script.shift, 5, [&](bool more, int i) { return coder.bin(more, m.vector_shift[i]); });
  const LabelScript none;
  std::vector<Labels> maps;
  for (int r = 0; r < std::ssize(references); ++r) {
    Labels vectors = inherit_vectors(references, maps, view.disparities.bounds());
    if (r < count) {
      LabelMap map = LabelMap::of_vectors(vectors, shift);
      map.code(coder, m, Coder::kReads ? none : script.maps[r]);
      vectors = std::move(map.labels);
    }
    maps.push_back(std::move(vectors));
  }
  view.vectors = maps[0].clone();
  view.vector_elapsed = references[0].elapsed;
  return maps;
}

}  // namespace gfc

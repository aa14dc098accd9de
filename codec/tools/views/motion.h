// Vectors lead to other frames, or add to what cameras and disparities explain. The first references each have a map of
// them in the stream, and the others take theirs from those, in proportion to the time that has elapsed.
#pragma once

#include "tools/views/geometry.h"

namespace gfc {

// The choices that code a view's vectors. A reader's is empty.
struct MotionScript {
  int shift = 0;  // Vectors are sent in multiples of 2^shift.
  std::vector<FieldScript> maps;
};

// The label of a vector over the time `to`, if it is `label` over the time `from`, which is not 0.
int scaled_vector(int label, int from, int to);
Labels scaled_vectors(const Labels& labels, int from, int to);

// For the reference that follows those whose maps are `earlier`.
Labels inherit_vectors(std::span<const Reference> references, std::span<const Labels> earlier, const Rect& cells);

// The same, from any source.
using VectorSource = std::function<Labels(std::span<const Labels> earlier)>;

// With cameras, unless the unit has frames.
inline bool has_vectors_in_frame(ToolFlags tools, std::span<const Reference> references) {
  return references[0].cameras && !tools.has(Tool::kTime);
}

inline VectorSource vectors_in_frame(std::span<const Reference> references, const Rect& cells) {
  return [=](std::span<const Labels> earlier) { return inherit_vectors(references, earlier, cells); };
}

// `references` are all that a view has.
inline FieldMap::Role role_of(std::span<const Reference> references, size_t map) {
  if (map > 0) return FieldMap::kSecondVectors;
  return references[0].is_in_time && !references.back().is_in_time ? FieldMap::kNeighboursVectors
                                                                   : FieldMap::kFirstVectors;
}

// The references that have vectors: those in time, if there are any.
inline std::span<const Reference> moving(std::span<const Reference> references) {
  return references[0].is_in_time ? in_time(references) : references;
}

// Returns a map for each moving reference. Where they are in the view's own frame, it may return none. `view` receives
// what later views inherit.
template <class Coder>
std::vector<Labels> code_motion(Coder& coder, Model& m, std::span<const Reference> all, const VectorSource& inherit,
                                const MotionScript& script, CodedView& view) {
  const std::span<const Reference> references = moving(all);
  const int count = code_unary(static_cast<int>(script.maps.size()), static_cast<int>(references.size()),
                               [&](bool more, int i) { return coder.bin(more, m.vector_map_count[std::min(i, 6)]); });
  if (count == 0 && !references[0].is_in_time) return {};
  const int shift =
      code_unary(script.shift, count > 0 ? 5 : 0, [&](bool more, int i) { return coder.bin(more, m.vector_shift[i]); });
  const FieldScript none;
  std::vector<Labels> maps;
  view.motions.clear();
  for (int r = 0; r < std::ssize(references); ++r) {
    Labels vectors = inherit(maps);
    if (r < count)
      vectors = FieldMap(role_of(all, r), vectors, shift).code(coder, m, Coder::kReads ? none : script.maps[r]);
    if (r < 2) view.motions.push_back({vectors.clone(), references[r].elapsed});
    maps.push_back(std::move(vectors));
  }
  return maps;
}

}  // namespace gfc

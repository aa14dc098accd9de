#include "tools/views/motion.h"

namespace gfc {

int scaled_vector(int label, int from, int to) {
  Vector vector = vector_of(label);
  for (int& part : vector) {
    const int64_t scaled = round_div(int64_t{part} * (from < 0 ? -to : to), std::abs(from));
    part = static_cast<int>(std::clamp<int64_t>(scaled, -kMaxVector, kMaxVector));
  }
  return label_of(vector);
}

Labels inherit_vectors(std::span<const Reference> references, std::span<const Labels> earlier, const Rect& cells) {
  const int elapsed = references[earlier.size()].elapsed;
  const Labels* nearest = nullptr;
  int its_elapsed = 0;
  const auto offer = [&](const Labels& vectors, int over) {
    if (over == 0 || (nearest != nullptr && std::abs(over - elapsed) >= std::abs(its_elapsed - elapsed))) return;
    nearest = &vectors;
    its_elapsed = over;
  };
  for (size_t r = 0; r < earlier.size(); ++r) offer(earlier[r], references[r].elapsed);
  for (size_t r = 0; r < references.size() && nearest == nullptr; ++r)
    offer(references[r].view->vectors, references[r].view->vector_elapsed);
  Labels result(cells.width, cells.height);
  if (nearest == nullptr) return result;
  for_each_run(*nearest, cells, [&](const Rect& luma, int label) {
    result.fill(cells_of(luma), scaled_vector(label, its_elapsed, elapsed));
  });
  return result;
}

}  // namespace gfc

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

Labels scaled_vectors(const Labels& labels, int from, int to) {
  Labels result = Labels::unset(labels.width(), labels.height());
  int last = 0;
  int scaled = 0;
  for (int y = 0; y < labels.height(); ++y) {
    for (int x = 0; x < labels.width(); ++x) {
      if (labels[y][x] != last) scaled = scaled_vector(last = labels[y][x], from, to);
      result[y][x] = scaled;
    }
  }
  return result;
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
  for (size_t r = 0; r < references.size() && nearest == nullptr; ++r) {
    const std::vector<Motion>& motions = references[r].view->motions;
    if (!motions.empty()) offer(motions[0].vectors, motions[0].elapsed);
  }
  return nearest != nullptr ? scaled_vectors(*nearest, its_elapsed, elapsed) : Labels(cells.width, cells.height);
}

}  // namespace gfc

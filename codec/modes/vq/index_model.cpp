#include "modes/vq/index_model.h"

namespace gfc::vq {

int IndexModel::candidate(int column, int rank) const {
  return find(column, [rank](int other, int) { return other == rank; }).second;
}

int IndexModel::rank_of(int column, int index) const {
  return find(column, [index](int, int other) { return other == index; }).first;
}

void IndexModel::learn(int column, int index) {
  for (const int which : {0, 1}) {
    auto& [indices, count] = table_[neighbour(which, column)];
    auto* place = std::find(indices.data(), indices.data() + count, index);
    if (place == indices.data() + count) {
      count = std::min(count + 1, kMaxSuccessors);
      place = &indices[count - 1];
    }
    std::copy_backward(indices.data(), place, place + 1);
    indices[0] = static_cast<uint16_t>(index);
  }
  left_ = above_[column] = static_cast<uint16_t>(index);
}

}  // namespace gfc::vq

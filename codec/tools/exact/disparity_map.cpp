#include "tools/exact/disparity_map.h"

#include <algorithm>
#include <cstdlib>

#include "base/integer.h"
#include "tools/exact/bit_model.h"

namespace gfc::exact {
namespace {

class DisparityCoder {
 public:
  explicit DisparityCoder(BitCoder& coder) : coder_(coder), model_(1, 0, 1, 1 << 12) {}

  Disparity code(Disparity disparity, Disparity left, Disparity above) {
    if (flag(disparity == left, hash_of(kIsLeft, left == above))) return left;
    if (above != left && flag(disparity == above, hash_of(kIsAbove))) return above;
    const int x = left.x + difference(disparity.x - left.x, 0);
    in_range("exact_disparity_x", x, -kMaxDisparity, kMaxDisparity);
    // Mostly the two move together, one way or the other.
    if (flag(disparity.y == x, hash_of(kIsEqual))) return {x, x};
    if (flag(disparity.y == -x, hash_of(kIsOpposite))) return {x, -x};
    const int y = left.y + difference(disparity.y - left.y, 1);
    return {x, in_range("exact_disparity_y", y, -kMaxDisparity, kMaxDisparity)};
  }

 private:
  enum Element { kIsLeft, kIsAbove, kIsEqual, kIsOpposite, kIsLonger, kDigit };

  bool flag(bool value, uint32_t context) { return model_.code(coder_, value, 0, {}, {&context, 1}); }

  // The length of the magnitude in unary, its digits below the first, and the sign.
  int difference(int value, int axis) {
    int length = 0;
    while (length < kDisparityBits && flag(bit_length(std::abs(value)) > length, hash_of(kIsLonger, axis, length)))
      ++length;
    if (length == 0) return 0;
    int magnitude = 1;
    for (int digit = length - 2; digit >= 0; --digit) {
      magnitude = 2 * magnitude + flag(std::abs(value) >> digit & 1, hash_of(kDigit, digit));
    }
    return coder_.code_even(value < 0) ? -magnitude : magnitude;
  }

  BitCoder& coder_;
  BitModel model_;
};

size_t count_in_time(std::span<const ExactReference> references) {
  return references.size() - std::ranges::count(references, 0, &ExactReference::frames);
}

}  // namespace

void DisparityMap::code(BitCoder& coder) {
  DisparityCoder disparity_coder(coder);
  for (int row = 0; row < rows(); ++row) {
    for (int column = 0; column < columns(); ++column) {
      at(column, row) = disparity_coder.code(at(column, row), at(column - 1, row), at(column, row - 1));
    }
  }
}

PartMoves::PartMoves(const Rect& part, std::span<const ExactReference> references)
    : axes{{{references.first(count_in_time(references)), DisparityMap(part)},
            {references.subspan(count_in_time(references)), DisparityMap(part)}}} {}

void PartMoves::code(BitCoder& coder) {
  for (Axis& axis : axes) {
    if (!axis.references.empty()) axis.map.code(coder);
  }
}

Disparity PartMoves::shift(int reference, int column, int row) const {
  const auto in_time = static_cast<int>(axes[0].references.size());
  const Axis& axis = axes[reference < in_time ? 0 : 1];
  return shift_in(axis.references, reference < in_time ? reference : reference - in_time, axis.map.at(column, row));
}

Disparity shift_in(std::span<const ExactReference> references, int index, Disparity disparity) {
  const ExactReference& first = references[0];
  const ExactReference& other = references[index];
  const int64_t unit = 2 * std::max({std::abs(first.rows), std::abs(first.columns), std::abs(first.frames), 1});
  return {static_cast<int>(round_div(int64_t{disparity.x} * (other.columns + other.frames), unit)),
          static_cast<int>(round_div(int64_t{disparity.y} * (other.rows + other.frames), unit))};
}

}  // namespace gfc::exact

#include "tools/views/camera.h"

namespace gfc {
namespace {

constexpr int kTransferBits = 20;

int64_t entry_of(const Camera& camera, int row, int column) {
  return camera.entries[row][column] + (row == column ? 1 << kCameraBits : 0);
}

}  // namespace

int camera_unit_bits(const ImageFormat& format) {
  return std::max(bit_length(std::max(format.width, format.height) - 1) - 1, 5);
}

Transfer::Transfer(const Camera& from, const Camera& to, const ImageFormat& format)
    : width_(format.width), height_(format.height), unit_bits_(camera_unit_bits(format)) {
  // The adjugate serves for the inverse, and needs no division.
  int64_t adjugate[3][3];
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) {
      const auto at = [&](int row, int column) { return entry_of(from, (j + row) % 3, (i + column) % 3); };
      adjugate[i][j] = round_shift(at(1, 1) * at(2, 2) - at(1, 2) * at(2, 1), 2 * kCameraBits - kTransferBits);
    }
  }
  const auto product = [&](const Camera& camera, int i, int j) {
    int64_t sum = 0;
    for (int k = 0; k < 3; ++k) sum += entry_of(camera, i, k) * adjugate[k][j];
    return round_shift(sum, kCameraBits);
  };
  scale_ = product(from, 0, 0);
  for (int i = 0; i < 3; ++i) {
    int64_t baseline = scale_ * to.entries[i][3];
    for (int j = 0; j < 3; ++j) {
      rows_[i][j] = product(to, i, j);
      baseline -= rows_[i][j] * from.entries[j][3];
    }
    rows_[i][3] = round_shift(baseline, kCameraBaselineBits);
  }
}

int Transfer::disparity_after(int disparity, const Moved& moved) const {
  return static_cast<int>(
      std::clamp<int64_t>(round_div(disparity * scale_, moved.depth), -kMaxDisparity, kMaxDisparity));
}

int Transfer::tile_side() const {
  const int64_t bend = std::max({std::abs(rows_[0][0] - rows_[2][2]), std::abs(rows_[1][1] - rows_[2][2]),
                                 std::abs(rows_[0][1]), std::abs(rows_[1][0])});
  return 48 * bend > rows_[2][2] ? kCell : 2 * kCell;
}

int64_t Transfer::remoteness() const {
  const auto square = [&](int i, int shift) { return (rows_[i][3] >> shift) * (rows_[i][3] >> shift); };
  return square(0, 10) + square(1, 10) + square(2, 11);
}

std::array<int, 2> Transfer::baseline() const {
  const auto along = [&](int axis) {
    const int64_t value = round_div(rows_[axis][3] * (1 << kBaselineBits), std::max<int64_t>(rows_[2][2], 1));
    return static_cast<int>(std::clamp<int64_t>(value, -INT16_MAX, INT16_MAX));
  };
  return {along(0), along(1)};
}

}  // namespace gfc

// Where views were taken, if not on an ideal grid: see spec/cameras.md.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "base/image.h"
#include "base/tables.h"

namespace gfc {

// Takes a point (x, y, 1, disparity) of the scene to the view. It is the identity plus these entries.
struct Camera {
  // The entry that is always 0, since a common factor would move no point.
  static constexpr bool is_fixed(int row, int column) { return row == 2 && column == 2; }

  std::array<std::array<int, 4>, 3> entries{};
};

// The first camera is the identity. The list grows as it is read, so a short head cannot ask for much memory.
template <class Fields>
void camera_fields(Fields& fields, int views, std::vector<Camera>& cameras) {
  if constexpr (Fields::kReads) cameras.emplace_back();
  for (int view = 1; view < views; ++view) {
    if constexpr (Fields::kReads) cameras.emplace_back();
    for (int row = 0; row < 3; ++row) {
      for (int column = 0; column < 4; ++column) {
        if (!Camera::is_fixed(row, column))
          fields.signed_number("camera_entry", cameras[view].entries[row][column], -kMaxCameraEntry, kMaxCameraEntry);
      }
    }
  }
}

// A camera's coordinates start in the middle of the view, and their unit is two to this power, in pixels.
int camera_unit_bits(const ImageFormat& format);

// Takes what one camera sees to where another sees it.
class Transfer {
 public:
  Transfer(const Camera& from, const Camera& to, const ImageFormat& format);

  struct Moved {
    std::array<int, 2> displacement;  // In 1/32 of a luma sample.
    int64_t depth;                    // For disparity_after.
  };

  // Of the middle of a rectangle of luma samples.
  Moved move(const Rect& rect, int disparity) const {
    const int64_t x = 2 * rect.x + rect.width - width_;
    const int64_t y = 2 * rect.y + rect.height - height_;
    const auto row = [&](int i) {
      return ((rows_[i][0] * x + rows_[i][1] * y + (rows_[i][3] * disparity >> 5)) >> (unit_bits_ + 1)) + rows_[i][2];
    };
    const int64_t depth = std::max<int64_t>(row(2), 1);
    const auto along = [&](int axis, int64_t start) {
      const int64_t end = round_div(row(axis) * (int64_t{32} << unit_bits_), depth);
      return static_cast<int>(std::clamp<int64_t>(end - 16 * start, -kMaxDisplacement, kMaxDisplacement));
    };
    return {{along(0, x), along(1, y)}, depth};
  }

  // The disparity that the other camera gives to a point.
  int disparity_after(int disparity, const Moved& moved) const;

  // Squares of this side share one displacement: those of 2x2 cells, unless the transfer turns or scales them much.
  int tile_side() const;

  // Grows with the square of the distance between the cameras. It ranks transfers from one camera.
  int64_t remoteness() const;

  // Roughly how far a disparity of one pixel moves a point, as Baselines counts it.
  std::array<int, 2> baseline() const;

 private:
  int width_;
  int height_;
  int unit_bits_;
  int64_t scale_;  // The factor that all of `rows_` share.
  std::array<std::array<int64_t, 4>, 3> rows_{};
};

}  // namespace gfc

#pragma once

#include <array>
#include <span>

#include "base/plane.h"
#include "tools/exact/bit_coder.h"
#include "tools/exact/exact_view.h"

namespace gfc::exact {

// How far a block moves for a step along a row of the grid (x) and down a column (y). Two numbers allow for mirrored
// axes and unequal baselines. The unit is half a pixel at the distance of the nearest reference.
struct Disparity {
  int x = 0;
  int y = 0;

  bool operator==(const Disparity&) const = default;
};

constexpr int kMaxDisparity = (1 << (kDisparityBits - 1)) - 1;

// One disparity for each block of a part. Whole pixels are enough: the predictor's taps make up the fraction.
class DisparityMap {
 public:
  explicit DisparityMap(const Rect& part)
      : blocks_(ceil_div(part.width, kDisparityBlock), ceil_div(part.height, kDisparityBlock), 1) {}

  int columns() const { return blocks_.width(); }
  int rows() const { return blocks_.height(); }

  // Blocks just outside the part have a disparity of 0.
  Disparity& at(int column, int row) { return blocks_[row][column]; }
  const Disparity& at(int column, int row) const { return blocks_[row][column]; }

  void code(BitCoder& coder);

 private:
  Plane<Disparity> blocks_;
};

// A part has a map for its references in the grid, and one for those in time. There, a disparity is how far a block
// moves across and down in the time to the first of them.
class PartMoves {
 public:
  PartMoves(const Rect& part, std::span<const ExactReference> references);

  struct Axis {
    std::span<const ExactReference> references;
    DisparityMap map;
  };

  void code(BitCoder& coder);
  int columns() const { return axes[0].map.columns(); }
  int rows() const { return axes[0].map.rows(); }
  Disparity shift(int reference, int column, int row) const;

  std::array<Axis, 2> axes;  // Time, then the grid.
};

// Where a block's content lies in references[index], in pixels from its own place. They all lie along one axis.
Disparity shift_in(std::span<const ExactReference> references, int index, Disparity disparity);

}  // namespace gfc::exact

// One disparity for each cell places it in every other view.
#pragma once

#include <memory>
#include <span>

#include "lightfield/grid.h"
#include "lightfield/label_map.h"
#include "picture/picture_coder.h"

namespace gfc {

// How far a point moves, across and down, for a step along the grid and a disparity of one pixel. In units
// of 2^-kBaselineBits; a mirrored axis has a negative entry. A larger disparity is nearer.
struct Baselines {
  std::array<int, 2> per_column{1 << kBaselineBits, 0};
  std::array<int, 2> per_row{0, 1 << kBaselineBits};

  std::array<int, 2> of(GridOffset offset) const {
    return {offset.columns * per_column[0] + offset.rows * per_row[0],
            offset.columns * per_column[1] + offset.rows * per_row[1]};
  }
};

// All that later views may take from a view.
struct CodedView {
  CodedPicture picture;
  Labels disparities;  // Empty for a view with no references.
  std::shared_ptr<const SharedGraphs> shared_graphs;
};

struct Reference {
  const CodedView* view;
  GridOffset offset;
  std::array<int, 2> baseline;  // Baselines::of(offset).
};

// Where a cell lies in a reference, along one axis, in 1/32 of a sample of a plane with this subsampling.
inline int displacement(int disparity, int baseline, int subsampling) {
  return static_cast<int>(round_shift(int64_t{disparity} * baseline, kDisparityBits + kBaselineBits - 5 + subsampling));
}

// Copies a rectangle of at most a superblock from a plane, at a displacement. Beyond its edges the plane repeats.
void warp_block(const SamplePlane& from, const Rect& rect, int dx, int dy, Samples out);

// A rectangle of luma samples at one disparity.
struct DisparityRun {
  Rect rect;
  int disparity;
};

std::vector<DisparityRun> runs_of(const Labels& disparities);

// A reference's plane as this view would see it, with its edges extended.
void warp_plane(const SamplePlane& from, const std::array<int, 2>& baseline, std::span<const DisparityRun> runs,
                int shift_x, int shift_y, SamplePlane& out);

// The references' disparities, moved into this view; empty if none of them has any.
Labels inherit_disparities(std::span<const Reference> references);

}  // namespace gfc

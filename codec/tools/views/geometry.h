// One disparity for each cell places it in every other view.
#pragma once

#include <memory>
#include <optional>
#include <span>

#include "tools/block/picture_coder.h"
#include "tools/views/camera.h"
#include "tools/views/field_map.h"
#include "tools/views/label_map.h"
#include "tools/views/warp.h"
#include "unit/grid.h"

namespace gfc {

// How far a view's camera is from its place in the grid, across and down.
struct Pose {
  std::array<int, 2> shift{};  // Of all that it sees, in 1/32 of a sample.
  std::array<int, 2> drift{};  // Added to its baseline.

  bool operator==(const Pose&) const = default;
};

// Where one view sees what another sees at a disparity.
struct Parallax {
  Parallax(const std::array<int, 2>& grid_baseline, const Pose& from, const Pose& to) {
    for (int axis = 0; axis < 2; ++axis) {
      baseline[axis] = grid_baseline[axis] + to.drift[axis] - from.drift[axis];
      shift[axis] = to.shift[axis] - from.shift[axis];
    }
  }

  explicit Parallax(const Transfer& cameras) : baseline(cameras.baseline()), shift{}, transfer(cameras) {}

  // On the grid, in 1/64 of a luma sample and rounded down; then in 1/32 of a sample of a plane.
  int fine_displacement(int disparity, int axis) const {
    constexpr int kBits = kDisparityBits + kBaselineBits - 6;
    return static_cast<int>(int64_t{disparity} * baseline[axis] >> kBits) + 2 * shift[axis];
  }
  int displacement(int disparity, int axis, int subsampling = 0) const {
    return round_shift(fine_displacement(disparity, axis), 1 + subsampling);
  }

  std::array<int, 2> baseline;
  std::array<int, 2> shift;
  std::optional<Transfer> transfer;
};

// A map of vectors, and the time over which they hold.
struct Motion {
  Labels vectors;
  int elapsed = 0;
};

// All that later views may take from a view.
struct CodedView {
  CodedPicture picture;
  Pose pose;
  Labels disparities;  // Empty for a view with no references in its frame.
  std::shared_ptr<const SharedGraphs> shared_graphs;
  std::vector<Motion> motions;  // To its first two references, if it has vectors.
};

// Between the cameras of a view and of a reference.
struct CameraLink {
  Transfer there;
  Transfer back;
};

struct Reference {
  const CodedView* view;
  GridOffset offset;
  std::array<int, 2> grid_baseline;     // Baselines::of(offset).
  std::optional<CameraLink> cameras{};  // They take the place of the grid and the poses.
  int elapsed = 0;          // From the view to the reference, in steps of time. Vectors grow in proportion to it.
  bool is_in_time = false;  // It is the same view in another frame.
  int index = 0;            // In the plan.

  Parallax parallax_from(const Pose& pose) const {
    return cameras ? Parallax(cameras->there) : Parallax(grid_baseline, pose, view->pose);
  }
};

// References in time come before those in the view's own frame.
inline std::span<const Reference> in_time(std::span<const Reference> references) {
  return references.first(std::ranges::count_if(references, &Reference::is_in_time));
}
inline std::span<const Reference> in_frame(std::span<const Reference> references) {
  return references.subspan(in_time(references).size());
}

// Gives a reference the cameras of a view and of itself. The views of a row count as steps in time.
void link_cameras(const Camera& view, const Camera& other, const ImageFormat& format, Reference& reference);

// How many references, which come first, are as near as the nearest. With cameras or in time, the first two count so.
int nearest_count(std::span<const Reference> references);

// Their mean pose.
Pose expected_pose(std::span<const Reference> references);

// A rectangle of luma samples at one disparity.
struct DisparityRun {
  Rect rect;
  int disparity;
};

// Within each band, runs of one shape follow each other, so that the processor foresees the loops that warp them.
std::vector<DisparityRun> runs_of(const Labels& disparities);

Warp warp_on_grid(std::span<const DisparityRun> runs, const Parallax& parallax, int luma_height, ToolFlags tools = {});

// The references' disparities, moved into this view; empty if none of them has any.
Labels inherit_disparities(std::span<const Reference> references, const Pose& pose);

}  // namespace gfc

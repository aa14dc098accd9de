#include "tools/views/geometry.h"

namespace gfc {
namespace {

// The interpolation filter's reach before and after a sample.
constexpr int kBefore = 3;
constexpr int kAfter = 4;
constexpr int kPatchSide = kSuperblock + kBefore + kAfter + 1;

constexpr int kUnset = -kMaxDisparity - 1;

bool is_within_margin(const SamplePlane& plane, const Rect& rect) {
  return std::min(rect.x, rect.y) >= kBefore - kMargin && rect.right() + kAfter <= plane.width() + kMargin &&
         rect.bottom() + kAfter <= plane.height() + kMargin;
}

bool is_small(const Rect& rect) {
  return (rect.width == 4 || rect.width == 8) && rect.height <= 12 && rect.height % 4 == 0;
}

// Where several land on one cell, the nearest wins.
Labels moved_disparities(const Reference& reference, const Pose& pose) {
  const Labels& from = reference.view->disparities;
  const Parallax parallax = reference.parallax_from(pose);
  Labels moved(from.width(), from.height());
  moved.fill(moved.bounds(), kUnset);
  const auto land = [&](int x, int y, int disparity) {
    if (moved.bounds().contains(x, y)) moved[y][x] = std::max(moved[y][x], disparity);
  };
  for (int y = 0; y < from.height(); ++y) {
    for (int x = 0; x < from.width(); ++x) {
      const int disparity = from[y][x];
      if (reference.cameras) {
        const Transfer& back = reference.cameras->back;
        const Transfer::Moved point = back.move({x * kCell, y * kCell, kCell, kCell}, disparity);
        land(x + round_shift(point.displacement[0], 7), y + round_shift(point.displacement[1], 7),
             back.disparity_after(disparity, point));
      } else {
        land(x - round_shift(parallax.displacement(disparity, 0), 7),
             y - round_shift(parallax.displacement(disparity, 1), 7), disparity);
      }
    }
  }
  return moved;
}

}  // namespace

void link_cameras(const Camera& view, const Camera& other, const ImageFormat& format, Reference& reference) {
  reference.cameras = CameraLink{{view, other, format}, {other, view, format}};
  reference.elapsed = reference.offset.rows == 0 ? reference.offset.columns : 0;
}

int nearest_count(std::span<const Reference> references) {
  if (references[0].is_in_time) return std::min(static_cast<int>(in_time(references).size()), 2);
  if (references[0].cameras) return std::min(static_cast<int>(references.size()), 2);
  const auto distance = [](const Reference& reference) { return reference.offset.distance_squared(); };
  return static_cast<int>(std::ranges::count(references, distance(references[0]), distance));
}

Pose expected_pose(std::span<const Reference> references) {
  const int count = nearest_count(references);
  Pose mean;
  for (const auto member : {&Pose::shift, &Pose::drift}) {
    for (int axis = 0; axis < 2; ++axis) {
      int sum = 0;
      for (const Reference& reference : references.first(count)) sum += (reference.view->pose.*member)[axis];
      (mean.*member)[axis] = static_cast<int>(round_div(sum, count));
    }
  }
  return mean;
}

void warp_block(const SamplePlane& from, const Rect& rect, int dx, int dy, Samples out) {
  const int x = rect.x + (dx >> 5);
  const int y = rect.y + (dy >> 5);
  Sample patch[kPatchSide * kPatchSide];
  ConstSamples in = ConstSamples{patch, kPatchSide}.at(kBefore, kBefore);
  if (is_small(rect) && (dx & 31) != 0 && (dy & 31) != 0 && is_within_margin(from, {x, y, 9, rect.height})) {
    return kernels().interpolate_small(from.at(x, y), dx & 31, dy & 31, out, {rect.width, rect.height});
  }
  if (is_within_margin(from, {x, y, rect.width, rect.height})) {
    in = from.at(x, y);
  } else {
    for (int row = 0; row < rect.height + kBefore + kAfter; ++row) {
      const Sample* line = from[std::clamp(y + row - kBefore, 0, from.height() - 1)];
      Sample* to = patch + ptrdiff_t{row} * kPatchSide;
      const int count = rect.width + kBefore + kAfter;
      const int first = std::clamp(kBefore - x, 0, count);
      const int end = std::clamp(from.width() + kBefore - x, first, count);
      std::fill(to, to + first, line[0]);
      if (first < end) std::copy_n(line + x - kBefore + first, end - first, to + first);
      std::fill(to + end, to + count, line[from.width() - 1]);
    }
  }
  const Size size{rect.width, rect.height};
  const int phase_x = dx & 31;
  const int phase_y = dy & 31;
  if (phase_x != 0 && phase_y != 0) {
    alignas(64) Sample storage[kSuperblock * kPatchSide];
    const Samples across{storage, kSuperblock};
    kernels().interpolate(in.at(0, -kBefore), 1, phase_x, across, {size.width, size.height + kBefore + kAfter});
    kernels().interpolate(across.at(0, kBefore), across.stride, phase_y, out, size);
  } else if (phase_x != 0 || phase_y != 0) {
    kernels().interpolate(in, phase_x != 0 ? 1 : in.stride, phase_x + phase_y, out, size);
  } else {
    kernels().copy(in, out, size);
  }
}

ConstSamples warped_block(const SamplePlane& from, const Rect& rect, int dx, int dy, Samples storage) {
  const int x = rect.x + (dx >> 5);
  const int y = rect.y + (dy >> 5);
  if (((dx | dy) & 31) == 0 && is_within_margin(from, {x, y, rect.width, rect.height})) return from.at(x, y);
  warp_block(from, rect, dx, dy, storage);
  return storage;
}

std::vector<DisparityRun> runs_of(const Labels& disparities) {
  std::vector<DisparityRun> runs;
  for_each_run(disparities, disparities.bounds(), [&](const Rect& rect, int disparity) {
    runs.push_back({rect, disparity});
  });
  return runs;
}

void warp_plane(const SamplePlane& from, const Parallax& parallax, std::span<const DisparityRun> runs, int shift_x,
                int shift_y, SamplePlane& out) {
  for (const auto& [luma, disparity] : runs) {
    const Rect rect = luma.subsampled(shift_x, shift_y);
    warp_block(from, rect, parallax.displacement(disparity, 0, shift_x), parallax.displacement(disparity, 1, shift_y),
               out.at(rect.x, rect.y));
  }
  out.extend_edges();
}

Labels inherit_disparities(std::span<const Reference> references, const Pose& pose) {
  Labels result;
  const Labels* first = nullptr;
  for (const Reference& reference : references) {
    const Labels& from = reference.view->disparities;
    if (from.empty()) continue;
    Labels moved = moved_disparities(reference, pose);
    if (first == nullptr) {
      first = &from;
      result = std::move(moved);
      continue;
    }
    // What the first could not see comes from the second, or else stays as it was.
    for (int y = 0; y < from.height(); ++y) {
      for (int x = 0; x < from.width(); ++x) result[y][x] = result[y][x] == kUnset ? moved[y][x] : result[y][x];
    }
    break;
  }
  for (int y = 0; y < result.height(); ++y) {
    for (int x = 0; x < result.width(); ++x) result[y][x] = result[y][x] == kUnset ? (*first)[y][x] : result[y][x];
  }
  return result;
}

}  // namespace gfc

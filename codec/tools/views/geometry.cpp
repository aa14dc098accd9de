#include "tools/views/geometry.h"

namespace gfc {
namespace {

constexpr int kUnset = -kMaxDisparity - 1;

// Where several land on one cell, the nearest wins.
Labels moved_disparities(const Reference& reference, const Pose& pose) {
  const Labels& from = reference.view->disparities;
  const Parallax parallax = reference.parallax_from(pose);
  Labels moved = Labels::unset(from.width(), from.height());
  moved.fill(moved.bounds(), kUnset);
  for (int y = 0; y < from.height(); ++y) {
    const int32_t* row = from[y];
    for (int x = 0, end = 0; x < from.width(); x = end) {
      int disparity = row[x];
      std::array<int, 2> displacement;
      end = x + 1;
      if (reference.cameras) {
        const Transfer& back = reference.cameras->back;
        const Transfer::Moved point = back.move({x * kCell, y * kCell, kCell, kCell}, disparity);
        displacement = {round_shift(point.displacement[0], 7), round_shift(point.displacement[1], 7)};
        disparity = back.disparity_after(disparity, point);
      } else {
        while (end < from.width() && row[end] == disparity) ++end;
        displacement = {-round_shift(parallax.displacement(disparity, 0), 7),
                        -round_shift(parallax.displacement(disparity, 1), 7)};
      }
      const auto [across, down] = displacement;
      if (y + down < 0 || y + down >= moved.height()) continue;
      int32_t* to = moved[y + down];
      const int stop = std::min(end + across, moved.width());
      for (int i = std::max(x + across, 0); i < stop; ++i) to[i] = std::max(to[i], disparity);
    }
  }
  return moved;
}

void fill_unset(Labels& labels, const Labels& from) {
  for (int y = 0; y < labels.height(); ++y) {
    std::transform(labels[y], labels[y] + labels.width(), from[y], labels[y],
                   [](int own, int other) { return own == kUnset ? other : own; });
  }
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

std::vector<DisparityRun> runs_of(const Labels& disparities) {
  std::vector<DisparityRun> runs;
  for_each_run(disparities, disparities.bounds(), [&](const Rect& rect, int disparity) {
    runs.push_back({rect, disparity});
  });
  const auto order = [](const DisparityRun& run) {
    const Rect& r = run.rect;
    return int64_t{r.y / kSuperblock} << 48 | int64_t{r.width} << 40 | int64_t{r.height} << 32 | r.x << 6 |
           r.y % kSuperblock;
  };
  std::ranges::sort(runs, {}, order);
  return runs;
}

Warp warp_on_grid(std::span<const DisparityRun> runs, const Parallax& parallax, int luma_height, ToolFlags tools) {
  Warp warp(luma_height, tools, false);
  for (const auto& [rect, disparity] : runs)
    warp.add({rect, parallax.fine_displacement(disparity, 0), parallax.fine_displacement(disparity, 1)});
  return warp;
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
    fill_unset(result, moved);
    break;
  }
  if (first != nullptr) fill_unset(result, *first);
  return result;
}

}  // namespace gfc

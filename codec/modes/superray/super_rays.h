// The super-pixels of a reference view with their disparities, and their syntax.
#pragma once

#include "modes/superray/counters.h"
#include "modes/superray/pane.h"

namespace gfc::superray {

// Of rising points. Its width is even, as warp_block needs.
inline Rect box_around(const std::vector<Point>& points) {
  const auto [left, right] = std::ranges::minmax(points, {}, &Point::x);
  return {left.x, points[0].y, round_up(right.x - left.x + 1, 2), points.back().y - points[0].y + 1};
}

struct Ray {
  int disparity = 0;       // Projects the super-pixel. A multiple of the disparity step.
  int fine_disparity = 0;  // Warps the reference.
};

// There is one super-ray for each square cell of the reference view, in raster order. It may be empty.
struct SuperRays {
  SuperRays(const Rect& bounds, int cell_side)
      : cell(cell_side),
        columns(ceil_div(bounds.width, cell)),
        rows(ceil_div(bounds.height, cell)),
        labels(bounds.width, bounds.height),
        rays(static_cast<size_t>(columns) * rows) {}

  int home_of(int x, int y) const { return y / cell * columns + x / cell; }

  // Those of each super-pixel, rising.
  std::vector<std::vector<Point>> pixels() const {
    std::vector<std::vector<Point>> all(rays.size());
    for (int y = 0; y < labels.height(); ++y) {
      for (int x = 0; x < labels.width(); ++x) all[labels[y][x]].push_back({x, y});
    }
    return all;
  }

  int cell;
  int columns;
  int rows;
  int disparity_step = 1;
  int fine_step = 1;
  Plane<int32_t> labels;
  std::vector<Ray> rays;
};

// The super-ray of each pixel of one view.
Plane<int32_t> project(const SuperRays& rays, const Layer& layer, int place);

// A label is one of those beside it, or else that of one of the nine cells around its pixel.
template <class Coder>
void code_labels(Coder& coder, SuperRays& rays) {
  Counter repeats[4][16][4][2] = {};
  Counter cell_changes[2][2] = {};
  Plane<int32_t>& labels = rays.labels;
  for (int y = 0; y < labels.height(); ++y) {
    for (int x = 0; x < labels.width(); ++x) {
      const auto at = [&](int px, int py) { return labels.bounds().contains(px, py) ? labels[py][px] : -1; };
      const int candidates[4] = {at(x - 1, y), at(x, y - 1), at(x + 1, y - 1), rays.home_of(x, y)};
      const auto [left, above, ahead, home] = candidates;
      const int corner = at(x - 1, y - 1);
      const int pattern = (left == above) + 2 * (above == ahead) + 4 * (left == corner) + 8 * (above == corner);
      const int seam = (x % rays.cell == 0) + 2 * (y % rays.cell == 0);
      const int wanted = labels[y][x];
      const int* found = std::find_if(candidates, candidates + 4, [&](const int& label) {
        const auto rank = &label - candidates;
        return label >= 0 && std::count(candidates, &label, label) == 0 &&
               coder.bin(label == wanted, repeats[rank][pattern][seam][label == candidates[3]]);
      });
      if (found != candidates + 4) {
        labels[y][x] = *found;
        continue;
      }
      const auto code_cell = [&](int axis, int own, int cell, int count) {
        return in_range("label_cell", own + code_signed(coder, "label_cell", cell - own, 1, cell_changes[axis]), 0,
                        count - 1);
      };
      const int column = code_cell(0, x / rays.cell, wanted % rays.columns, rays.columns);
      labels[y][x] = code_cell(1, y / rays.cell, wanted / rays.columns, rays.rows) * rays.columns + column;
    }
  }
}

// Each is a change, in its steps, from that of the cell to the left, or of the one above.
template <class Coder>
void code_disparities(Coder& coder, SuperRays& rays) {
  Counter changes[2][2][12] = {};
  Counter as_above[2] = {};
  for (int i = 0; i < std::ssize(rays.rays); ++i) {
    const Ray above = i >= rays.columns ? rays.rays[i - rays.columns] : Ray{};
    const Ray left = i % rays.columns > 0 ? rays.rays[i - 1] : above;
    for (int fine = 0; fine < 2; ++fine) {
      const auto member = fine != 0 ? &Ray::fine_disparity : &Ray::disparity;
      const int step = fine != 0 ? rays.fine_step : rays.disparity_step;
      int& value = rays.rays[i].*member;
      const bool differ = above.*member != left.*member;
      if (differ && coder.bin(value == above.*member, as_above[fine])) {
        value = above.*member;
        continue;
      }
      const int change = code_signed(coder, "ray_disparity", (value - left.*member) / step, 2 * kMaxDisparity / step,
                                     changes[fine][differ]);
      value = in_range("ray_disparity", left.*member + change * step, -kMaxDisparity, kMaxDisparity);
    }
  }
}

// What comes before a layer's coded data.
struct LayerHeader {
  int cell = kMinCell;
  int disparity_step = 1;
  int fine_step = 1;
  int strip_rows = 1;      // Of cells. Strips are coded independently.
  int run_width = kRun;    // The most coefficients whose scales are foretold together.
  std::vector<int> steps;  // For each of the layer's channels, in 1/16 of a sample.
};

template <class Fields, class Header>
void layer_fields(Fields& fields, Header& header) {
  fields.number("cell_side", header.cell, kMinCell, kMaxCell);
  fields.number("disparity_step", header.disparity_step, 1, kMaxDisparity);
  fields.number("fine_step", header.fine_step, 1, kMaxDisparity);
  fields.number("strip_rows", header.strip_rows, 1, kMaxSide);
  fields.number("run_width", header.run_width, 1, kRun);
  for (auto& step : header.steps) fields.number("layer_step", step, 1, kMaxStep);
}

}  // namespace gfc::superray

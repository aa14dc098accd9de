// A pane is a window of the grid whose views are coded together, in the segment of its reference view.
#pragma once

#include <array>
#include <vector>

#include "base/image.h"
#include "modes/superray/tables.h"
#include "tools/views/geometry.h"
#include "unit/view_plan.h"

namespace gfc::superray {

// A place counts through a pane's rows and columns, kPaneSide to a row.
constexpr int kPlaces = kPaneSide * kPaneSide;

template <class T>
using ByPlace = std::array<T, kPlaces>;

struct Pane {
  struct View {
    int index;  // In the plan.
    int place;
  };

  int reference_place() const { return views[0].place; }

  std::vector<View> views;  // In the order of the plan, so the reference comes first.
};

struct Panes {
  // A view with no references opens a pane, and any other joins that of its first reference.
  Panes(const Grid& grid, const ViewPlan& plan);

  const Pane& of(int index) const { return all[pane_of_view[index]]; }

  std::vector<Pane> all;
  std::vector<int> pane_of_view;
};

// What a unit's header says about its panes.
struct PaneFormat {
  const ImageFormat& format;
  const Baselines& baselines;
  bool allows_joint;
  int64_t graph_work = 0;  // The bound on the sum of Block::graph_work in each pane.
  ToolFlags tools = {};
};

struct Point {
  int x = 0;
  int y = 0;

  Point operator+(Point other) const { return {x + other.x, y + other.y}; }
  Point operator-(Point other) const { return {x - other.x, y - other.y}; }
  bool operator==(const Point&) const = default;
  bool operator<(Point other) const { return y != other.y ? y < other.y : x < other.x; }
};

// The channels of a pane that have one size, and so share their super-rays.
struct Layer {
  // How far a point lies from where the reference has it, in 1/32 of a sample.
  Point displacement(int place, int disparity) const;
  // The same in whole samples.
  Point shift(int place, int disparity) const;

  const Pane& pane;
  Baselines baselines;
  Rect bounds;
  Point subsampling;
  std::vector<int> channels;
};

// One, or two if the chroma is subsampled.
std::vector<Layer> layers_of(const Pane& pane, const ImageFormat& format, const Baselines& baselines);

}  // namespace gfc::superray

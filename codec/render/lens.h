// Which views a camera sees through. apps/web/lens.js does the same for the page.
#pragma once

#include <cmath>

#include "unit/grid.h"

namespace gfc::render {

struct Tap {
  int position;
  double columns;  // From the camera to the view.
  double rows;
  double weight;
};

// A view within the radius has full weight, which falls to nothing over the next step of the grid. With no radius that
// is bilinear interpolation. A lens that is mostly over a gap widens. The weights add up to 1; the slab has a view.
inline void find_taps(const Grid& grid, int slab, double u, double v, double radius, std::vector<Tap>& taps) {
  constexpr double kLeastWeight = 0.5;
  constexpr double kWidening = 0.25;
  const auto held = [](double place, int count) { return std::clamp(place, 0.0, count - 1.0); };
  double total = 0;
  for (; total < kLeastWeight; radius += kWidening) {
    taps.clear();
    total = 0;
    for (auto row = static_cast<int>(held(v - radius, grid.rows)); row < held(v + radius, grid.rows) + 1; ++row) {
      for (auto column = static_cast<int>(held(u - radius, grid.columns)); column < held(u + radius, grid.columns) + 1;
           ++column) {
        Tap tap{grid.position(slab, row, column), column - u, row - v, 0};
        const double distance = std::sqrt(tap.columns * tap.columns + tap.rows * tap.rows);
        const double beyond = distance > radius ? 1 - radius / distance : 0;
        tap.weight = std::max(1 - std::abs(tap.columns) * beyond, 0.0) * std::max(1 - std::abs(tap.rows) * beyond, 0.0);
        if (tap.weight == 0 || !grid.present[tap.position]) continue;
        taps.push_back(tap);
        total += tap.weight;
      }
    }
  }
  for (Tap& tap : taps) tap.weight /= total;
}

}  // namespace gfc::render

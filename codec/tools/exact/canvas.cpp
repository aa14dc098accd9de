#include "tools/exact/canvas.h"

#include <algorithm>
#include <utility>

namespace gfc::exact {

Canvas::Canvas(int width, int height, int guides, std::vector<Painter> painters)
    : width_(width),
      height_(height),
      guides_(guides),
      painters_(std::move(painters)),
      band_(reference_values(references()) * pitch() - 2 * kMargin, kBandRows, kMargin) {}

Window<int32_t> Canvas::next_row() {
  ++y_;
  const Window<int32_t> row = band_.at(0, y_ % kBandRows);
  if (y_ > 0 && y_ % kBandRows == 0) {
    copy_block(band_.at(-kMargin, kBandRows - kMargin), row.at(-kMargin, -kMargin), static_cast<int>(row.stride),
               2 * kMargin);
  }
  for (int below = y_ == 0 ? -kMargin : kMargin; below <= kMargin; ++below) {
    std::fill_n(row[below] - kMargin, guide_values(0) * pitch(), 0);
    for (int i = 0; i < std::ssize(painters_); ++i)
      painters_[i](y_ + below, row[below] + distance(guide_values(0) + i));
  }
  return row;
}

}  // namespace gfc::exact

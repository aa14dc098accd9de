#pragma once

#include "kernels/kernels.h"
#include "tools/block/block.h"

namespace gfc {

// The reconstruction of a rectangle, set aside while another way to code it is tried.
class Snapshot {
 public:
  Snapshot() {}  // NOLINT(modernize-use-equals-default): leaves the cells' bytes alone.

  void take(const PlaneState& plane, const Rect& rect) {
    const Rect area = cells_of(rect);
    kernels().copy(plane.samples.at(rect.x, rect.y), samples_.rows(rect.width), {rect.width, rect.height});
    copy_block(plane.cells.at(area.x, area.y), Window<Cell>{cells_, area.width}, area.width, area.height);
    if (!plane.marks.empty())
      copy_block(plane.marks.at(area.x, area.y), Window<Mark>{marks_, area.width}, area.width, area.height);
  }

  void restore(PlaneState& plane, const Rect& rect) const {
    const Rect area = cells_of(rect);
    kernels().copy(samples_.rows(rect.width), plane.samples.at(rect.x, rect.y), {rect.width, rect.height});
    copy_block({cells_, area.width}, plane.cells.at(area.x, area.y), area.width, area.height);
    if (!plane.marks.empty()) copy_block({marks_, area.width}, plane.marks.at(area.x, area.y), area.width, area.height);
  }

 private:
  static constexpr int kCells = (kSuperblock / kCell) * (kSuperblock / kCell);

  BlockSamples samples_;
  union {
    Cell cells_[kCells];
  };
  union {
    Mark marks_[kCells];
  };
};

}  // namespace gfc

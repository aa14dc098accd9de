#pragma once

#include "base/bytes.h"
#include "base/statistics.h"
#include "base/thread_pool.h"
#include "modes/superray/lattice.h"
#include "modes/superray/pane.h"
#include "tools/views/geometry.h"
#include "unit/reference_store.h"

namespace gfc::superray {

// Views are named by their index in the plan, and different panes may be decoded at once.
class PaneDecoder {
 public:
  PaneDecoder(const Grid& grid, const ViewPlan& plan, const PaneFormat& format) : panes_(grid, plan), format_(format) {}

  // The data of a reference view gives the planes of all views of its pane, and any other view has none. `statistics`
  // may be null.
  void decode(int index, ByteSpan data, gfc::Layer<Picture> views, ThreadPool& pool, Statistics* statistics);

  // The super-ray of each pixel of a view, from the data of its reference.
  Plane<int32_t> decode_labels(int index, ByteSpan data) const;

 private:
  Panes panes_;
  PaneFormat format_;
  BasisCache bases_;
};

}  // namespace gfc::superray

#pragma once

#include "tools/block/loop_filter.h"

namespace gfc {

struct LoopFit {
  bool graph_taps;
  bool classifies;
  int sparsity;  // One row of cells in this many is measured.

  int class_count() const { return classifies ? kFilterClasses : 1; }
};

// The filter that brings the deblocked plane nearest to the source for its bits. It may be none.
LoopFilter fit_loop_filter(const PlaneState& plane, const SamplePlane& source, Model& model, double lambda,
                           const LoopFit& fit, ThreadPool& pool);

}  // namespace gfc

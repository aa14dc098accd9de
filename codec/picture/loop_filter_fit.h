#pragma once

#include "picture/loop_filter.h"

namespace gfc {

// The filter that brings the deblocked plane nearest to the source for its bits. It may be none.
LoopFilter fit_loop_filter(const PlaneState& plane, const SamplePlane& source, Model& model, double lambda,
                           bool graph_taps, ThreadPool& pool);

}  // namespace gfc

#pragma once

#include "modes/predictive/enc/view_pass.h"
#include "unit/enc/mode_encoder.h"

namespace gfc::predictive {

// For each of a unit's own views, in the order of its plan.
struct CodedViews {
  std::vector<Bytes> segments;
  std::vector<ErrorSums> errors;
};

// One pass: rehearses the views, and codes them. `first` is null, or the first view's original.
CodedViews code_views(const EncodeJob& job, UnitAnalysis& analysis, double qp, SharedImage first,
                      ReferenceStore& store);

}  // namespace gfc::predictive

#pragma once

#include "modes/predictive/enc/view_coding.h"

namespace gfc::predictive {

// Sets the tool flag and the side, if tiles suit a light field that is to give windows cheaply.
void choose_tiles(UnitAnalysis& analysis);

// Codes each tile of all views as a light field of its own.
CodedViews code_tiles(const EncodeJob& job, const UnitAnalysis& analysis, double qp);

}  // namespace gfc::predictive

#pragma once

#include "tools/exact/bit_coder.h"
#include "tools/exact/canvas.h"
#include "tools/exact/plane_tools.h"
#include "tools/exact/predictor.h"

namespace gfc::exact {

// What a coded plane leaves to guide the channels after it: its layers kValues and kErrors.
struct CodedPlane {
  Plane<int32_t> values;
  Plane<int32_t> errors;
};

// Codes a plane of symbols from 0 to max_symbol. A writer finds its source in `symbols`; both sides leave the decoded
// symbols there.
CodedPlane code_plane(BitCoder& coder, const PlaneTools& tools, const PredictorShape& shape, int max_symbol,
                      Canvas canvas, Window<uint16_t> symbols);

}  // namespace gfc::exact

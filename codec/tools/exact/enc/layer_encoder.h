// The encoder's side of layer.h.
#pragma once

#include "tools/exact/enc/exact_encoder.h"
#include "unit/enc/mode_encoder.h"

namespace gfc {

struct EncodedLayer {
  std::vector<Bytes> views;
  double psnr = 0;
};

// Codes the pulled images in the order of the unit's plan, and adds those that it keeps to its heritage. See Pass for
// the budget.
EncodedLayer encode_exact_layer(EncodedUnit& unit, const char* name, const ExactSettings& settings,
                                const EncodeJob& job, uint64_t budget = UINT64_MAX);

// Puts an exact view of each pulled image at the start of its segment, and writes the head anew.
void prepend_exact_layer(EncodedUnit& unit, const char* name, const ExactSettings& settings, const EncodeJob& job);

}  // namespace gfc

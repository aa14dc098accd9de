// Units, and layers of units, that the exact coder writes.
#pragma once

#include "modes/predictive/enc/encoder.h"
#include "tools/exact/enc/exact_encoder.h"

namespace gfc {

// Gives up, and returns nothing, once the unit is sure to take more bytes than `budget`.
std::optional<EncodedUnit> encode_exact_unit(const Description& description, const EncoderSettings& settings,
                                             int max_error, const EncodeRequest& request, ThreadPool& pool,
                                             uint64_t budget = UINT64_MAX);

// Puts an exact view of each pulled image at the start of its segment, and writes the head anew.
void prepend_exact_layer(EncodedUnit& unit, const ExactSettings& settings, const EncodeRequest& request,
                         ThreadPool& pool);

}  // namespace gfc

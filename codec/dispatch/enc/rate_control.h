#pragma once

#include "modes/predictive/enc/encoder.h"

namespace gfc {

// Encodes a unit, as often as it takes to meet the settings' target.
EncodedUnit encode_unit(const Description& description, const EncoderSettings& settings, const EncodeRequest& request,
                        ThreadPool& pool);

}  // namespace gfc

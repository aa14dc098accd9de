#pragma once

#include "modes/predictive/enc/encoder.h"

namespace gfc {

// Encodes a unit in the mode that suits its content and the settings' target, and adds its attached depth, which the
// pulled images hold after their format's channels.
EncodedUnit encode_in_best_mode(const Description& description, const EncoderSettings& settings,
                                const EncodeRequest& request, ThreadPool& pool);

}  // namespace gfc

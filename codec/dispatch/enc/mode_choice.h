#pragma once

#include "unit/enc/mode_encoder.h"

namespace gfc {

// The mode that the settings name, or that their target implies. Content may yet turn GFC_MODE_AUTO to another.
const Mode& asked_mode(const EncoderSettings& settings);
// Likewise, where the content may stay exact for want of a target.
const Mode& asked_mode(const EncoderSettings& settings, const Description& description);

// The one that takes the job's content. The exact mode may yet win over it. Refuses as encode_unit does.
const Mode& mode_for(const EncodeJob& job);

// With the maximum of the codes that stand for typed samples, and with the form that attached depth will have.
Description as_coded(Description description, const EncoderSettings& settings);

// Encodes a unit in the mode that suits its content and the settings' target, and adds its attached depth, which the
// pulled images hold after their format's channels. Refuses a target or content that the mode does not take.
EncodedUnit encode_unit(const EncodeJob& job);

}  // namespace gfc

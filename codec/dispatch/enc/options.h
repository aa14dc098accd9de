// Which of the encoder's options apply to which mode.
#pragma once

#include "unit/enc/mode_encoder.h"

namespace gfc {

bool takes_option(const Mode& mode, gfc_encoder_option option);

// The first chosen option that the mode does not take.
std::optional<gfc_encoder_option> find_idle_option(const Mode& mode, const EncoderSettings& settings);

// A sentence that says so.
std::string refusal_of(const Mode& mode, gfc_encoder_option option);

}  // namespace gfc

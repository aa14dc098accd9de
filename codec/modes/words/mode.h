// Samples of up to 32 bits, floats too, are coded one by one and exactly.
#pragma once

#include "unit/mode.h"

namespace gfc::words {

extern const Mode kMode;

std::unique_ptr<ModeEncoder> make_encoder(const EncodeJob& job);

}  // namespace gfc::words

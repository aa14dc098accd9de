#pragma once

#include "dispatch/memory.h"
#include "unit/enc/mode_encoder.h"

namespace gfc {

// Of a unit of this many frames. A sequence also holds `waiting_frames` as they came.
Footprint encoding_footprint(const Description& description, const EncoderSettings& settings, int frames,
                             int waiting_frames);

}  // namespace gfc

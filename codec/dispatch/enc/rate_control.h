#pragma once

#include "unit/enc/mode_encoder.h"

namespace gfc {

using MakeEncoder = std::function<std::unique_ptr<ModeEncoder>(const EncodeJob&)>;

// Runs an encoder that takes a QP, as often as it takes to meet the job's QP, PSNR or size.
EncodedUnit meet_target(const MakeEncoder& make_encoder, const EncodeJob& job);

}  // namespace gfc

#pragma once

#include "unit/enc/mode_encoder.h"

namespace gfc {

// Decodes a unit that was just encoded.
void decode_again(const EncodedUnit& unit, const EncodeJob& job, const std::function<void(int place, Image&)>& push);

// Sets the PSNR and the squared error of a unit of depth maps, against the job's.
void measure_depth(EncodedUnit& unit, const EncodeJob& job);

// The squared error, in stored units, that one bit is worth.
double depth_lambda_of(double qp);

}  // namespace gfc

// Encodes samples that the modes do not take as they are: those of other types, and depth with other holes than 0.
#pragma once

#include "unit/enc/mode_encoder.h"

namespace gfc {

bool needs_sample_map(const EncodeJob& job);
// Whether codes are sure to suffice for any frames that follow, as they must within a group.
bool always_has_codes(const EncodeJob& job);

// `encode_codes` takes a job whose images are unsigned.
EncodedUnit encode_typed_samples(const EncodeJob& job,
                                 const std::function<EncodedUnit(const EncodeJob&)>& encode_codes);

}  // namespace gfc

#pragma once

#include "modes/predictive/enc/encoder.h"

namespace gfc::vq {

// Whether the settings ask for this mode.
inline bool is_chosen(const EncoderSettings& settings) {
  return settings.mode == GFC_MODE_VQ || settings.target == GFC_ENCODER_MOS;
}

// Refuses what the mode does not take. The unit's PSNR is that of its worst dictionary.
EncodedUnit encode_unit(const Description& description, const EncoderSettings& settings, const EncodeRequest& request,
                        ThreadPool& pool);

}  // namespace gfc::vq

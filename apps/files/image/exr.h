// What the reader and the writer of OpenEXR share.
#pragma once

#include "image/formats.h"

namespace gfcapps::files {

// By their numbers in a file.
constexpr gfc_sample_type kExrTypes[] = {GFC_SAMPLE_UINT32, GFC_SAMPLE_FLOAT16, GFC_SAMPLE_FLOAT32};

std::vector<std::string> usual_exr_names(size_t channels);

}  // namespace gfcapps::files

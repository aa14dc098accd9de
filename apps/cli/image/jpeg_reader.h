#pragma once

#include "image/image_reader.h"

namespace cli {

inline bool is_jpeg(Bytes signature) { return text_of(signature).starts_with("\xff\xd8\xff"); }

// Gives grey or RGB.
std::unique_ptr<ImageReader> open_jpeg(Input& input);

}  // namespace cli

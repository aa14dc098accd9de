#pragma once

#include "image/image_reader.h"

namespace cli {

bool is_bmp(Bytes signature);

// A palette becomes RGB, or grey if all its colours are. Channels of fewer than 8 bits are scaled up.
std::unique_ptr<ImageReader> open_bmp(Input& input);

}  // namespace cli

#pragma once

#include "base/image.h"

namespace gfc {

// Whether a sample of the rows shows text or lines on plain ground, which the screen tools are for.
bool looks_like_screen(const Image& image);

}  // namespace gfc

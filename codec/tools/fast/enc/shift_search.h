#pragma once

#include "tools/exact/exact_view.h"
#include "tools/fast/syntax.h"

namespace gfc::fast {

// Where the reference shows what the image does in this tile. `guess` is tried first.
Shift find_shift(const Image& image, const ExactReference& reference, const Rect& tile, bool is_confined, Shift guess);

}  // namespace gfc::fast

// Most photographs have less resolution in the chroma than in the luma. Their chroma is better guided by a luma that is
// as soft as it is.
#pragma once

#include <iterator>

#include "base/sample.h"

namespace gfc {

constexpr int kLumaBlurBits = floor_log2(std::size(kLumaBlurs));

// Of a luma whose edges are extended. So are the result's.
SamplePlane blur_luma(const SamplePlane& luma, int blur, BufferPool* pool);

}  // namespace gfc

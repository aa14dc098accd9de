#pragma once

#include "base/thread_pool.h"
#include "tools/fast/tile_coder.h"

namespace gfc::fast {

// Returns that part of the view, which must be whole tiles. Unless tiles are confined, the references must be whole.
Image decode_view(ByteSpan bytes, const ImageFormat& format, const Tiling& tiling,
                  std::span<const Reference> references, const Rect& part, ThreadPool& pool);

}  // namespace gfc::fast

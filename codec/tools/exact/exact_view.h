#pragma once

#include <span>

#include "base/bytes.h"
#include "base/image.h"
#include "base/thread_pool.h"
#include "tools/exact/tables.h"

namespace gfc {

// A decoded view of the same format, and its place in the grid or in time, less that of the view being coded.
struct ExactReference {
  const Image* image = nullptr;
  int rows = 0;
  int columns = 0;
  int frames = 0;
};

// `references` are those that the encoder had, in the same order. Damaged data throws Error or gives legal samples.
Image decode_exact_view(ByteSpan bytes, const ImageFormat& format, std::span<const ExactReference> references,
                        ThreadPool& pool);

}  // namespace gfc

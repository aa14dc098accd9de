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

// Where a view has references in time, it starts by saying whether it uses them. Returns those that it does use.
template <class Fields>
std::span<const ExactReference> time_fields(Fields& fields, std::span<const ExactReference> references,
                                            bool uses_time = true) {
  if (references.empty() || references[0].frames == 0) return references;
  fields.number("exact_uses_time", uses_time, 0, 1);
  return uses_time ? references : references.last(std::ranges::count(references, 0, &ExactReference::frames));
}

// `references` are those that the encoder had, in the same order. Damaged data throws Error or gives legal samples.
Image decode_exact_view(ByteSpan bytes, const ImageFormat& format, std::span<const ExactReference> references,
                        ThreadPool& pool);

}  // namespace gfc

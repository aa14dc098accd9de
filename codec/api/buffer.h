// The layout of samples in gfc/buffer.h.
#pragma once

#include <cstdlib>

#include "api/handles.h"
#include "gfc/buffer.h"

namespace gfc {

// Refuses a shape that is not legal, or too large for memory.
gfc_description description_of(const gfc_shape& shape, gfc_sample_type type);

struct BufferLayout {
  explicit BufferLayout(const Description& description);

  // Calls copy(channel, offset, sample size, pixel stride, row stride) for each channel, until one fails.
  template <class Copy>
  gfc_result for_each_channel(size_t position, Copy copy) const {
    gfc_result result = GFC_OK;
    for (int c = 0; c < channels && result == GFC_OK; ++c)
      result = copy(c, position * view_size + c * sample_size, sample_size, pixel_size, row_size);
    return result;
  }

  int channels;
  int sample_size;
  ptrdiff_t pixel_size;
  ptrdiff_t row_size;
  size_t view_size;
  size_t size;
};

// What gfc_free takes.
using CallersMemory = std::unique_ptr<uint8_t, decltype(&gfc_free)>;
CallersMemory allocate_for_caller(size_t size);

}  // namespace gfc

#pragma once

#include "tools/fast/kernels.h"

namespace gfc::fast {

#define GFC_FAST_SEARCH_KERNELS(KERNEL)                                                                          \
  /* The sum of |a - b|, for any width. */                                                                       \
  KERNEL(absolute_error, int(Window<const uint16_t> a, Window<const uint16_t> b, int width, int height))         \
  /* out = (a - b, wrapped to 16 bits) * gains. The rows of those two follow each other; the width is a multiple \
   * of 16. */                                                                                                   \
  KERNEL(weigh_differences,                                                                                      \
         void(Window<const int16_t> a, const int16_t* b, const float* gains, float* out, int width, int height))
GFC_DECLARE_KERNELS(FastSearchKernels, fast_search_kernels, GFC_FAST_SEARCH_KERNELS)

}  // namespace gfc::fast

#include "tools/fast/enc/kernels.h"

namespace gfc::fast {
namespace {

int absolute_error(Window<const uint16_t> a, Window<const uint16_t> b, int width, int height) {
  int sum = 0;
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) sum += std::abs(a[y][x] - b[y][x]);
  }
  return sum;
}

void weigh_differences(Window<const int16_t> a, const int16_t* b, const float* gains, float* out, int width,
                       int height) {
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x)
      *out++ = static_cast<float>(static_cast<int16_t>(a[y][x] - b[y * a.stride + x])) * *gains++;
  }
}

}  // namespace

GFC_PLAIN_KERNELS(FastSearchKernels, GFC_FAST_SEARCH_KERNELS)

}  // namespace gfc::fast

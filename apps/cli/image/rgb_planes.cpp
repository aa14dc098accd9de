// Compilers do not vectorise a stride of three for plain x86-64, but do a stride of four. So pixels pass through words,
// which overlap in the interleaved form. The last pixel goes alone, since its word would reach past the end.
#include "image/rgb_planes.h"

#include <algorithm>
#include <cstring>

namespace cli {
namespace {

constexpr size_t kBatch = 256;

}  // namespace

void split_rgb(const uint8_t* pixels, size_t count, uint8_t* planes) {
  const size_t last = count - 1;
  for (size_t start = 0; start < last; start += kBatch) {
    const size_t size = std::min(kBatch, last - start);
    uint8_t words[4 * kBatch];
#pragma GCC unroll 4
    for (size_t i = 0; i < size; ++i) std::memcpy(&words[4 * i], &pixels[3 * (start + i)], 4);
    for (size_t i = 0; i < size; ++i) {
      for (size_t c = 0; c < 3; ++c) planes[c * count + start + i] = words[4 * i + c];
    }
  }
  for (size_t c = 0; c < 3; ++c) planes[c * count + last] = pixels[3 * last + c];
}

void join_rgb(const uint8_t* planes, size_t count, uint8_t* pixels) {
  const size_t last = count - 1;
  for (size_t start = 0; start < last; start += kBatch) {
    const size_t size = std::min(kBatch, last - start);
    uint8_t words[4 * kBatch];
    for (size_t i = 0; i < size; ++i) {
      for (size_t c = 0; c < 4; ++c) words[4 * i + c] = c < 3 ? planes[c * count + start + i] : 0;
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < size; ++i) std::memcpy(&pixels[3 * (start + i)], &words[4 * i], 4);
  }
  for (size_t c = 0; c < 3; ++c) pixels[3 * last + c] = planes[c * count + last];
}

}  // namespace cli

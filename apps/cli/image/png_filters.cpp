// Each byte depends on its left neighbour, so a row cannot be vectorised. Sixteen rows can: each takes a lane and runs
// one pixel behind the row above it, whose result is then ready in the next lane.
#include "image/png_filters.h"

#include <algorithm>
#include <cstring>

#include "base/bytes.h"

namespace cli {
namespace {

constexpr int kLanes = 16;
constexpr int kLargestPixel = 8;
using Lanes = uint8_t __attribute__((vector_size(kLanes)));

enum Filter : uint8_t { kNone, kSub, kUp, kAverage, kPaeth };

Lanes lesser(Lanes a, Lanes b) { return a < b ? a : b; }
Lanes greater(Lanes a, Lanes b) { return a > b ? a : b; }
Lanes distance(Lanes a, Lanes b) { return greater(a, b) - lesser(a, b); }

Lanes paeth(Lanes left, Lanes up, Lanes corner) {
  const Lanes to_left = distance(up, corner);
  const Lanes to_up = distance(left, corner);
  const Lanes least = lesser(to_left, to_up);
  const Lanes nearer = least == to_left ? left : up;
  // The corner can win only where it lies between the other two.
  const Lanes is_outside = Lanes(lesser(up, corner) == up) == Lanes(lesser(left, corner) == left);
  const Lanes to_corner = distance(to_left, to_up) | is_outside;
  return lesser(least, to_corner) == least ? nearer : corner;
}

[[gnu::always_inline]] inline void transpose(Lanes* tile) {
#pragma GCC unroll 4
  for (int round = 0; round < 4; ++round) {
    Lanes mixed[kLanes];
    for (int i = 0; i < kLanes / 2; ++i) {
      const Lanes a = tile[i];
      const Lanes b = tile[i + kLanes / 2];
      mixed[2 * i] = __builtin_shufflevector(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
      mixed[2 * i + 1] = __builtin_shufflevector(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
    }
    for (int i = 0; i < kLanes; ++i) tile[i] = mixed[i];
  }
}

// Row i starts with i pixels of zeros. `size` is a multiple of the lanes.
void unfilter_band(uint8_t* const* rows, Lanes filters, const uint8_t* above, size_t size, size_t pixel_size) {
  // Paeth's predictor gives the simpler ones when the neighbours that they ignore are zero.
  const Lanes uses_corner = filters == uint8_t{kPaeth};
  const Lanes averages = filters == uint8_t{kAverage};
  const Lanes uses_left = Lanes(filters == uint8_t{kSub}) | uses_corner;
  const Lanes uses_up = Lanes(filters == uint8_t{kUp}) | uses_corner;
  Lanes results[kLargestPixel + kLanes] = {};
  Lanes ups[kLargestPixel + kLanes] = {};
  for (size_t x = 0; x < size; x += kLanes) {
    Lanes tile[kLanes];
    for (int i = 0; i < kLanes; ++i) std::memcpy(&tile[i], rows[i] + x, kLanes);
    transpose(tile);
    for (int i = 0; i < kLanes; ++i) {
      const int now = kLargestPixel + i;
      const Lanes left = results[now - pixel_size];
      const Lanes up = __builtin_shufflevector(left, Lanes{}, 16, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14) |
                       Lanes{above[x + i]};
      const Lanes average = (left & up) + ((left ^ up) >> 1);
      tile[i] += (average & averages) | paeth(left & uses_left, up & uses_up, ups[now - pixel_size] & uses_corner);
      results[now] = tile[i];
      ups[now] = up;
    }
    std::copy_n(results + kLanes, kLargestPixel, results);
    std::copy_n(ups + kLanes, kLargestPixel, ups);
    transpose(tile);
    for (int i = 0; i < kLanes; ++i) std::memcpy(rows[i] + x, &tile[i], kLanes);
  }
}

}  // namespace

bool unfilter_rows(uint8_t* data, int rows, size_t row_size, size_t pixel_size) {
  const size_t stride = (row_size / kLanes + pixel_size + 1) * kLanes;
  Blob above(stride);
  // Lanes without a row share a spare one.
  Blob band(stride * std::min(rows + 1, kLanes));
  uint8_t* lanes[kLanes];
  for (int i = 0; i < kLanes; ++i) lanes[i] = &band[stride * std::min(i, rows)];
  for (int top = 0; top < rows; top += kLanes) {
    const int count = std::min(kLanes, rows - top);
    Lanes filters = {};
    for (int i = 0; i < count; ++i) {
      const uint8_t* line = data + (top + i) * (row_size + 1);
      if (line[0] > kPaeth) return false;
      filters[i] = line[0];
      std::memcpy(lanes[i] + i * pixel_size, line + 1, row_size);
    }
    unfilter_band(lanes, filters, above.data(), stride, pixel_size);
    for (int i = 0; i < count; ++i) std::memcpy(data + (top + i) * row_size, lanes[i] + i * pixel_size, row_size);
    std::memcpy(above.data(), data + (top + count - 1) * row_size, row_size);
  }
  return true;
}

}  // namespace cli

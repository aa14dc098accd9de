#include "tools/views/kernels.h"

namespace gfc::views {
namespace {

void interpolate(ConstSamples in, ptrdiff_t step, int phase, Samples out, Size size) {
  if (phase == 0) return copy_block(in, out, size.width, size.height);
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) {
      const Sample* centre = in[y] + x;
      int sum = *centre;
      for (int k = 0; k < 7; ++k) sum += scale15(centre[(k < 3 ? k - 3 : k - 2) * step] - *centre, kWarpTaps[phase][k]);
      out[y][x] = clip_sample(sum);
    }
  }
}

void warp(ConstSamples in, int phase_x, int phase_y, Samples out, Size size) {
  Sample storage[kSuperblock * (kSuperblock + 7)];
  const Samples across{storage, kSuperblock};
  interpolate(in.at(0, -3), 1, phase_x, across, {size.width, size.height + 7});
  interpolate(across.at(0, 3), across.stride, phase_y, out, size);
}

void add_windowed(ConstSamples in, const int32_t* across, const int32_t* down, Matrix sums, Size size) {
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) sums[y][x] += across[x] * down[y] * in[y][x];
  }
}

void round_windowed(ConstMatrix sums, Samples out, Size size) {
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x) out[y][x] = static_cast<Sample>(round_shift(sums[y][x], kOverlapBits));
  }
}

void add_taps(ConstSamples in, std::span<const LabelledTap> taps, const int16_t* labels, Samples sums, Size size) {
  for (const auto& [dx, dy, weights] : taps) {
    for (int x = 0; x < size.width; ++x) {
      const int weight = weights[labels[x]];
      for (int y = 0; y < size.height; ++y)
        sums[y][x] = static_cast<Sample>(sums[y][x] + scale15(in[y + dy][x + dx], weight));
    }
  }
}

void finish_taps(const LabelTable& biases, const int16_t* labels, Samples sums, Size size) {
  for (int y = 0; y < size.height; ++y) {
    for (int x = 0; x < size.width; ++x)
      sums[y][x] = clip_sample(2 * static_cast<int16_t>(sums[y][x] + biases[labels[x]]));
  }
}

}  // namespace

GFC_PLAIN_KERNELS(Kernels, GFC_VIEW_KERNELS)

}  // namespace gfc::views

#include "tools/views/kernels.h"

namespace gfc::views {
namespace {

// The centre has no tap of its own.
void interpolate(ConstSamples in, ptrdiff_t step, std::span<const int> taps, Samples out, Size size) {
  const int before = static_cast<int>(taps.size()) / 2;
  for (int y = 0; y < size.height; ++y) {
    std::copy_n(in[y], size.width, out[y]);
    for (int k = 0; k < std::ssize(taps); ++k) {
      const Sample* other = in[y] + (k < before ? k - before : k - before + 1) * step;
      for (int x = 0; x < size.width && taps[k] != 0; ++x)
        out[y][x] = static_cast<Sample>(out[y][x] + scale15(other[x] - in[y][x], taps[k]));
    }
    std::transform(out[y], out[y] + size.width, out[y], clip_sample);
  }
}

void warp_with(std::span<const int> sideways, std::span<const int> downwards, ConstSamples in, Samples out, Size size) {
  Sample storage[kSuperblock * (kSuperblock + 7)];
  const Samples across{storage, kSuperblock};
  interpolate(in.at(0, -3), 1, sideways, across, {size.width, size.height + 7});
  interpolate(across.at(0, 3), across.stride, downwards, out, size);
}

void warp(ConstSamples in, int phase_x, int phase_y, Samples out, Size size) {
  warp_with(kWarpTaps[phase_x], kWarpTaps[phase_y], in, out, size);
}

void warp_short(ConstSamples in, int phase_x, int phase_y, Samples out, Size size) {
  warp_with(short_warp_taps(phase_x), short_warp_taps(phase_y), in, out, size);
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

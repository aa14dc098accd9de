#include "tools/block/band_scales.h"

namespace gfc {

int band_scale(const BandScales& scales, int frequency) {
  const int band = std::min(bit_length(frequency >> 3), 4);
  const int shift = std::max(band + 2, 3);
  const int beyond = frequency - (band > 0 ? 1 << shift : 0);
  return scales[band] + round_shift((scales[band + 1] - scales[band]) * beyond, shift);
}

void scale_bands(const BandScales& scales, Size size, Size used, Matrix coefficients) {
  for (int y = 0; y < used.height; ++y) {
    const int down = path_frequency(y, size.height);
    for (int x = 0; x < used.width; ++x) {
      int32_t& value = coefficients[y][x];
      if (value == 0) continue;
      const int scale = band_scale(scales, joint_frequency(path_frequency(x, size.width), down));
      value = std::clamp(round_shift(value * scale, kBandScaleBits), -kMaxCoefficient, kMaxCoefficient);
    }
  }
}

}  // namespace gfc

// Steps by frequency: a factor for each octave, by which a plane's coefficients are multiplied after dequantisation.
#pragma once

#include "graph/transform.h"
#include "tools/block/block.h"

namespace gfc {

// A frequency counts in 1/kTopFrequency of the highest along one axis.
constexpr int kTopFrequency = 128;

// Of a path's vector.
constexpr int path_frequency(int index, int nodes) {
  return (kTopFrequency * index + kTopFrequency / 4) >> floor_log2(nodes);
}

// Of a coefficient, from those of its two vectors.
constexpr int joint_frequency(int across, int down) {
  return std::min(std::max(across, down) + std::min(across, down) / 2, kTopFrequency);
}

int band_scale(const BandScales& scales, int frequency);

// All coefficients outside the corner `used` must be zero.
void scale_bands(const BandScales& scales, Size size, Size used, Matrix coefficients);

}  // namespace gfc

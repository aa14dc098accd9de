#include "tools/block/enc/band_weights.h"

namespace gfc {

BandWeights::BandWeights(const BandScales& scales) {
  std::vector<int> frequencies;
  for (int nodes = kCell; nodes <= kSuperblock; nodes *= 2) {
    for (int i = 0; i < nodes; ++i) frequencies.push_back(path_frequency(i, nodes));
  }
  const auto side = static_cast<int>(frequencies.size());
  weights_ = Plane<float>::unset(side, side);
  for (int y = 0; y < side; ++y) {
    for (int x = 0; x < side; ++x) {
      const int scale = band_scale(scales, joint_frequency(frequencies[x], frequencies[y]));
      weights_[y][x] = kUnitBandScale / static_cast<float>(scale);
    }
  }
}

}  // namespace gfc

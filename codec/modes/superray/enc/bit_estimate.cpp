#include "modes/superray/enc/bit_estimate.h"

namespace gfc::superray {

float estimate_bits(const Block& block, const Ray& ray, const LayerScope& scope, int plane) {
  const BlockTransform transform(block, scope.layer, ray, scope.reference, scope.layer.channels[plane]);
  constexpr int kTypicalGain = 11;
  const Values innovations = transform.innovations_of(scope.views, kTypicalGain);
  const float per_step = 16.0F / static_cast<float>(scope.header.steps[plane]);
  // A float's bits, less those of 1, are nearly its logarithm.
  int64_t sum = 0;
  for (int r = block.recovered(); r < block.height(); ++r) {
    for (int c = 0; c < block.width(); ++c) {
      const float error = per_step * static_cast<float>(innovations[r][c]);
      sum += std::bit_cast<int32_t>(1 + error * error) - std::bit_cast<int32_t>(1.0F);
    }
  }
  return static_cast<float>(sum) / (2 << 23);
}

}  // namespace gfc::superray

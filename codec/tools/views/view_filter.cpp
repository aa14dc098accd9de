#include "tools/views/view_filter.h"

namespace gfc {
namespace {

constexpr int kCentre = 4;

}  // namespace

FilterShape::FilterShape(std::span<const Reference> references, int coefficient_bits, bool is_chroma)
    : reference_count(static_cast<int>(references.size())),
      nearest_count(gfc::nearest_count(references)),
      precision(coefficient_bits),
      chroma(is_chroma) {}

FilterWeights FilterShape::weights(const ViewFilter& filter) const {
  constexpr int kSteps[4] = {1, 3, 4, 2};
  const int unit = 1 << (kViewFilterBits - precision);
  std::vector<std::array<int, 9>> groups(reference_count + 1);
  const int gain = filter[0] * unit / 8;
  groups[0][kCentre] = (1 << kViewFilterBits) + gain;
  for (int g = 0; g <= reference_count; ++g) {
    const int* terms = &filter[static_cast<size_t>(g) * kFilterTerms];
    if (g > 0) {
      groups[g][kCentre] += terms[0] * unit;
      groups[0][kCentre] -= terms[0] * unit;
    }
    for (int d = 0; d < 4; ++d) {
      groups[g][kCentre + kSteps[d]] += (terms[1 + d] + terms[5 + d]) * unit / 2;
      groups[g][kCentre - kSteps[d]] += (terms[1 + d] - terms[5 + d]) * unit / 2;
      groups[g][kCentre] -= terms[1 + d] * unit;
    }
  }
  // The first reference's centre takes what the division leaves, so that the weights keep their sum.
  FilterWeights result{{groups.begin() + 1, groups.end()}, 0};
  for (int tap = 0; tap < 9; ++tap) {
    const auto share = static_cast<int>(round_div(groups[0][tap], nearest_count));
    for (int r = 0; r < nearest_count; ++r) result.taps[r][tap] += share;
    result.taps[0][kCentre] += groups[0][tap] - share * nearest_count;
  }
  // A gain leaves black where it is, and grey in a chroma plane.
  result.bias = filter.back() * unit / 64 + (chroma ? 0 : scale15(kSampleLimit, gain));
  return result;
}

FilterKernel::FilterKernel(const FilterWeights& weights, std::span<const SamplePlane> warped)
    : stride_(warped[0].at(0, 0).stride), bias_(weights.bias) {
  for (size_t r = 0; r < weights.taps.size(); ++r) {
    for (int tap = 0; tap < 9; ++tap) {
      const auto weight = static_cast<int16_t>(std::clamp(weights.taps[r][tap], -32767, 32767));
      if (weight != 0) taps_.push_back({warped[r].at(tap % 3 - 1, tap / 3 - 1).data, weight});
    }
  }
}

}  // namespace gfc

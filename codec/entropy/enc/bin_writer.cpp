#include "entropy/enc/bin_writer.h"

namespace gfc {
namespace {

// -log2(probability / 2^16), a bit at a time, because std::log2 is not constexpr.
constexpr float bits_for(int probability) {
  double bits = kProbabilityBits - floor_log2(probability);
  double mantissa = static_cast<double>(probability) / (1 << floor_log2(probability));
  for (int place = 1; place <= 20; ++place) {
    mantissa *= mantissa;
    if (mantissa >= 2) {
      mantissa /= 2;
      bits -= 1.0 / (1 << place);
    }
  }
  return static_cast<float>(bits);
}

constexpr BinCosts make_costs() {
  BinCosts costs{};
  for (size_t i = 0; i < costs.size(); ++i) {
    costs[i] = {bits_for((1 << kProbabilityBits) - kSquash[i]), bits_for(kSquash[i])};
  }
  return costs;
}

}  // namespace

constinit const BinCosts kBinCosts = make_costs();

}  // namespace gfc

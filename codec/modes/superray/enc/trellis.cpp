#include "modes/superray/enc/trellis.h"

#include <cmath>

namespace gfc::superray {
namespace {

constexpr int kStates = std::size(kNextState);

// In levels, between two readings of the counters.
constexpr int kLongestWait = 60000;

// Where the two branches into each state come from.
constexpr auto kSources = [] {
  std::array<std::array<int, 2>, kStates> sources{};
  for (int state = 0; state < kStates; ++state) {
    for (int parity = 0; parity < 2; ++parity) sources[kNextState[state][parity]][parity] = state;
  }
  return sources;
}();

// The magnitude of this parity that lies nearest to a value with this whole part.
constexpr int magnitude_near(int whole, int quantiser, int parity) {
  const int below = (whole + quantiser) >> 1;
  return below + ((below ^ parity) & 1);
}

// The totals of the paths into four states by one parity. The first quantiser leads to the lower four states.
template <int kQuantiser, int kParity, class Floats>
Floats extend(Floats lower, Floats upper, Floats branches) {
  constexpr auto kFrom = [](int i) { return kSources[4 * kQuantiser + i][kParity]; };
  static_assert(kFrom(0) % 2 + kFrom(1) % 2 + kFrom(2) % 2 + kFrom(3) % 2 == 4 * kQuantiser);
  return __builtin_shufflevector(lower, upper, kFrom(0), kFrom(1), kFrom(2), kFrom(3)) +
         branches[2 * kQuantiser + kParity];
}

}  // namespace

void Trellis::follow(const LevelCounters& counters, int levels) {
  seen_ += levels;
  if (seen_ < next_reading_) return;
  next_reading_ = seen_ + std::min<int64_t>(seen_ / 8, kLongestWait) + 256;
  // Among large magnitudes, neighbours cost alike.
  for (int band = 0; LevelCounters::raw_bits(band) == 0; ++band) {
    for (int quantiser = 0; quantiser < 2; ++quantiser) {
      std::array<float, kWholes / 2 + 2> bits;
      float climbed = 0;
      for (int magnitude = 0; magnitude < std::ssize(bits); ++magnitude) {
        const float more = static_cast<float>(probability_of(counters.of(band, quantiser)[magnitude])) / 65536;
        bits[magnitude] = climbed - std::log2(1 - more) + (magnitude > 0 ? 1.0F : 0.0F);
        climbed -= std::log2(more);
      }
      for (int whole = 0; whole < kWholes; ++whole) {
        for (int parity = 0; parity < 2; ++parity)
          costs_[band][whole][2 * quantiser + parity] = kLambda * bits[magnitude_near(whole, quantiser, parity)];
      }
    }
  }
}

void Trellis::quantise(std::span<const float> values, const int* scales, int* multiples) {
  alignas(Floats) static constexpr auto kSteps = [] {
    std::array<std::array<float, 4>, kWholes> steps{};
    for (int whole = 0; whole < kWholes; ++whole) {
      for (int i = 0; i < 4; ++i)
        steps[whole][i] = static_cast<float>(steps_of(magnitude_near(whole, i / 2, i % 2), i / 2));
    }
    return steps;
  }();
  constexpr float kNever = 1e30F;
  if (choices_.size() < values.size()) choices_.resize(values.size());
  std::array<int32_t, 4>* choices = choices_.data();
  Floats lower{0, kNever, kNever, kNever};
  Floats upper{kNever, kNever, kNever, kNever};
  for (size_t i = 0; i < values.size(); ++i) {
    const float size = std::min<float>(std::abs(values[i]), kMaxLevel);
    const int whole = multiples[i] = static_cast<int>(size);
    const int entry = std::min(whole, kWholes - 4 + (whole & 3));
    const Floats errors = size - static_cast<float>(whole - entry) - std::bit_cast<Floats>(kSteps[entry]);
    const Floats branches = errors * errors + costs_[scales[i] >> LevelCounters::kBandShift][entry];
    const Floats paths[2][2] = {{extend<0, 0>(lower, upper, branches), extend<0, 1>(lower, upper, branches)},
                                {extend<1, 0>(lower, upper, branches), extend<1, 1>(lower, upper, branches)}};
    const Choices odd[2] = {paths[0][1] < paths[0][0], paths[1][1] < paths[1][0]};
    lower = paths[0][1] < paths[0][0] ? paths[0][1] : paths[0][0];
    upper = paths[1][1] < paths[1][0] ? paths[1][1] : paths[1][0];
    choices[i] = std::bit_cast<std::array<int32_t, 4>>((odd[0] & 1) | (odd[1] & 2));
  }
  const std::array totals{lower[0], lower[1], lower[2], lower[3], upper[0], upper[1], upper[2], upper[3]};
  auto state = static_cast<int>(std::ranges::min_element(totals) - totals.begin());
  for (size_t i = values.size(); i-- > 0;) {
    const int quantiser = state >> 2;
    const int parity = (choices[i][state & 3] >> quantiser) & 1;
    const int sign = std::signbit(values[i]) ? -1 : 1;
    multiples[i] = sign * steps_of(magnitude_near(multiples[i], quantiser, parity), quantiser);
    state = kSources[state][parity];
  }
}

}  // namespace gfc::superray

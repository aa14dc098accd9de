#include "modes/words/experts.h"

#include <cstdlib>

namespace gfc::words {
namespace {

constexpr int kClasses = 8;
constexpr int kGuideClasses = 4;
constexpr int kGatesOfAnExpert = kClasses * kClasses * kClasses * kGuideClasses;
constexpr int kSlopeExperts = 7;

// What is dropped of a spread, and of distances beside it, so that products fit.
int shift_of(int64_t spread) { return std::max(width_of(spread) - 12, 0); }

// Of a difference of two logarithms.
int class_of(int difference) {
  const int index = std::max(difference / kOctave + 2, 0);
  return index < std::ssize(kErrorClasses) ? kErrorClasses[index] : kClasses - 1;
}

int32_t scaled(int64_t value, int shift, int bits) {
  const int64_t limit = int64_t{1} << bits;
  return static_cast<int32_t>(
      std::clamp(shift >= 0 ? value >> shift : std::clamp(value, -limit, limit) << -shift, -limit, limit));
}

exact::LeastSquares make_fit(int index, int width) {
  const auto& [size, cell_shift, decay_shift, sweeps] = kFitShapes[index];
  return {{size, cell_shift, decay_shift, sweeps}, width, kFitRidges[index]};
}

}  // namespace

int64_t Forecast::mass_below(int64_t boundary) const {
  int64_t mass = 0;
  for (const auto& [middle, spread, weight] : experts) {
    const int shift = shift_of(spread);
    const int64_t distance = boundary - 2 * middle;
    const int64_t tail = (weight * (spread >> shift) << 30) / ((std::abs(distance) + spread) >> shift);
    mass += distance < 0 ? tail : (weight << 31) - tail;
  }
  return mass;
}

Experts::Experts(const Lattice& lattice, int width)
    : lattice_(lattice), fits_{Fit{make_fit(0, width)}, Fit{make_fit(1, width)}}, gates_(kExperts * kGatesOfAnExpert) {}

int64_t Experts::correction(int fit, std::span<const int64_t> inputs, const Neighbourhood& around) {
  auto& [squares, shift] = fits_[fit];
  inputs = inputs.first(kFitShapes[fit][0] - 1);
  int64_t bits = 0;
  for (const int64_t input : inputs) bits |= std::abs(input);
  shift = width_of(bits) - kInputBits;
  for (size_t i = 0; i < inputs.size(); ++i)
    squares.inputs()[i] = static_cast<int32_t>(shift >= 0 ? inputs[i] >> shift : inputs[i] << -shift);
  constexpr int64_t kLimit = int64_t{8} << kInputBits;
  const int64_t sum = std::clamp(squares.predict(around.x(), around.y()), -kLimit, kLimit);
  return shift >= 0 ? sum << shift : round_shift(sum, -shift);
}

// Both fits correct the plane through the nearest three. The wide one sees steps between neighbours. The local one sees
// only what is 0 on a plane, which a steep slope would drown.
void Experts::predict(const Neighbourhood& around, std::span<const Errors> guides) {
  std::array<Expert, kExperts>& experts = forecast_.experts;
  const auto value = [&](const int(&offset)[2]) { return around.at(offset[0], offset[1]).value; };
  const auto bounded = [](int64_t centre) { return std::clamp(centre, -kLargestValue, kLargestValue); };
  for (int i = kFits; i < kExperts; ++i) {
    const auto& [first, second, opposite] = kExtrapolations[i - kFits];
    experts[i].centre = bounded(value(first) + value(second) - value(opposite));
  }
  const int64_t plane = experts[kPlaneExpert].centre;
  if (!guides.empty()) experts[kPlaneExpert + kSlopeExperts].centre = bounded(plane + guides[0].of_plane);

  std::array<int64_t, 2 * exact::kMaxGuides + std::size(exact::kCausalOffsets) + 1> inputs{};
  size_t count = 0;
  for (const Errors& guide : guides) {
    inputs[count++] = guide.of_plane;
    inputs[count++] = guide.of_centre;
  }
  const size_t shared = count;
  inputs[count++] = around.near(1).value - around.near(0).value;
  for (const auto& [x, y] : std::span(exact::kCausalOffsets).subspan(2)) {
    const Cell& inwards = std::abs(x) >= -y ? around.at(x > 0 ? x - 1 : x + 1, y) : around.at(x, y + 1);
    inputs[count++] = around.at(x, y).value - inwards.value;
  }
  experts[0].centre = bounded(plane + correction(0, inputs, around));

  count = shared;
  for (int i = 1; i <= kSlopeExperts; ++i) inputs[count++] = experts[kPlaneExpert + i].centre - plane;
  for (int i = 0; count < kFitShapes[1][0]; ++i) inputs[count++] = around.near(i).errors.of_plane;
  experts[1].centre = bounded(plane + correction(1, inputs, around));
}

void Experts::weigh(const Neighbourhood& around, std::span<const Errors> guides) {
  const int floor = log2_wide(forecast_.spacing >> kPointBits);
  std::array<int, kExperts> means{};
  for (int i = 0; i < kExperts; ++i)
    means[i] = std::max(around.mean([i](const Cell& cell) { return cell.log_errors[i]; }), floor);
  const int least = std::ranges::min(means);
  const int64_t hint = guides.empty() ? forecast_.mean_error : std::abs(guides[0].of_centre) + 1;
  const int guide_class = std::clamp((log2_wide(hint) - least + kOctave) / kOctave, 0, kGuideClasses - 1);
  int64_t total = 0;
  for (int i = 0; i < kExperts; ++i) {
    const int west = class_of(around.near(0).log_errors[i] - least);
    const int north = class_of(around.near(1).log_errors[i] - least);
    const int lag = class_of(means[i] - least + (means[i] > least ? kOctave : 0));
    Gate& gate =
        gates_[i * kGatesOfAnExpert + ((west * kClasses + north) * kClasses + lag) * kGuideClasses + guide_class];
    used_gates_[i] = &gate;
    log_scales_[i] =
        std::clamp(least + (3 * (means[i] - least) >> 3) + (gate.bias >> 8), 0, (kGrainBits + kPointBits) * kOctave);
    forecast_.experts[i].spread = 2 * exp2_wide(log_scales_[i]);
    total += forecast_.experts[i].weight = gate.trust + 8;
  }
  for (Expert& expert : forecast_.experts) expert.weight = (expert.weight << 16) / total;
}

const Forecast& Experts::forecast(const Neighbourhood& around, std::span<const Errors> guides) {
  Forecast& next = forecast_;
  next.spacing = lattice_.spacing_at(std::abs(around.near(1).value));
  next.mean_error =
      around.mean([](const Cell& cell) { return std::abs(cell.errors.of_centre); }) + (next.spacing >> kPointBits);
  predict(around, guides);
  weigh(around, guides);
  next.best = static_cast<int>(std::ranges::max_element(next.experts, {}, &Expert::weight) - next.experts.begin());
  const Expert& best = next.experts[next.best];
  next.scale = std::max(best.spread, next.spacing) / 2;

  // Near the lattice's own spacing, the best may be right to the bit, and a blend would not be.
  const int shift = shift_of(best.spread);
  int64_t sum = 0;
  int64_t weights = 0;
  for (const Expert& expert : next.experts) {
    if (std::abs(expert.centre - best.centre) > 2 * best.spread) continue;
    sum += expert.weight * ((expert.centre - best.centre) >> shift);
    weights += expert.weight;
  }
  const bool blends = next.scale >= 32 * next.spacing || next.best < kFits;
  next.centre = std::clamp(best.centre + (blends ? sum / weights << shift : 0), -kLargestValue, kLargestValue);
  return next;
}

Cell Experts::learn(int64_t value) {
  const std::array<Expert, kExperts>& experts = forecast_.experts;
  Cell cell = {value, {value - experts[kPlaneExpert].centre, value - forecast_.centre}};
  std::array<int, kExperts> likelihoods{};
  for (int i = 0; i < kExperts; ++i) {
    const int64_t error = std::abs(value - experts[i].centre);
    cell.log_errors[i] = static_cast<int16_t>(log2_wide(error + forecast_.spacing / 4));
    likelihoods[i] = log2_wide(experts[i].weight + 1) + log2_wide(experts[i].spread) -
                     2 * log2_wide(experts[i].spread + 2 * error + forecast_.spacing / 2);
  }
  const int likeliest = std::ranges::max(likelihoods);
  int64_t total = 0;
  for (int& likelihood : likelihoods)
    total += likelihood = exact::exp2_fixed(std::max(likelihood - likeliest + 16 * kOctave, 0));
  for (int i = 0; i < kExperts; ++i) {
    constexpr int kLargestBias = 8 * kOctave << 8;
    const auto share = static_cast<int>((int64_t{likelihoods[i]} << 16) / total);
    const int surprise = std::clamp(cell.log_errors[i] - log_scales_[i], -2 * kOctave, 2 * kOctave);
    Gate& gate = *used_gates_[i];
    gate.trust += (share - gate.trust) >> kTrustShift;
    gate.bias = std::clamp(gate.bias + (share * surprise >> kBiasShift), -kLargestBias, kLargestBias);
  }
  for (int i = 0; i < kFits; ++i) {
    auto& [squares, shift] = fits_[i];
    const int64_t damping = 2 * (forecast_.scale + std::abs(value - experts[i].centre));
    squares.learn(scaled(cell.errors.of_plane, shift, kInputBits + 1), scaled(damping, shift, kInputBits + 4) + 1);
  }
  return cell;
}

}  // namespace gfc::words

#include "tools/exact/scale_model.h"

#include <algorithm>
#include <cstdlib>

#include "tools/exact/fixed_point.h"

namespace gfc::exact {
namespace {

constexpr int kColumns = 2 * kColumnReach + 1;

int sum_of_magnitudes(const int32_t* here, const int* distances, int count) {
  int sum = 0;
  for (int i = 0; i < count; ++i) sum += std::abs(here[distances[i]]);
  return sum;
}

int log_mean(int sum, int count) { return log2_fixed(sum + kLeastError * count) - log2_fixed(count); }

}  // namespace

ScaleModel::ScaleModel(const Canvas& canvas)
    : guides_(canvas.guides()),
      references_(std::min(canvas.references(), kComparedReferences)),
      values_(canvas.distances<4>(Canvas::kValues, kCausal)),
      errors_(canvas.distances<12>(Canvas::kErrors, kCausal)),
      column_errors_(canvas.width() + 2 * kColumnReach) {
  for (int g = 0; g < guides_; ++g) guide_errors_[g] = canvas.distances<9>(Canvas::guide_errors(g), kAround);
  for (int r = 0; r < references_; ++r) reference_values_[r] = canvas.distance(canvas.reference_values(r));
}

int ScaleModel::predict(const int32_t* here, int x, const Prediction& prediction) {
  const int adjacent = sum_of_magnitudes(here, &errors_[0], 2);
  const int diagonal = sum_of_magnitudes(here, &errors_[2], 2);
  const int outer = sum_of_magnitudes(here, &errors_[4], 8);
  int columns = 0;
  for (int i = 0; i < kColumns; ++i) columns += column_errors_[x + i];
  const int base =
      log_mean(4 * adjacent + 2 * diagonal + outer + (columns >> kColumnShift), 4 * 2 + 2 * 2 + 8 + kColumns);

  int count = 0;
  const auto measure = [&](int sum, int terms) { measures_[count++] = log_mean(sum, terms) - base; };
  const auto spread = [&](const int* distances, int terms) {
    int sum = 0;
    for (int i = 0; i < terms; ++i) sum += std::abs(here[distances[i]] - prediction.value);
    return sum;
  };
  measures_[count++] = kOctave;
  measures_[count++] = (base - 5 * kOctave) / 2;
  measure(adjacent, 2);
  measure(outer, 8);
  measure(columns, kColumns << kColumnShift);
  measure(column_errors_[x + kColumnReach], 1 << kColumnShift);
  measure(spread(values_.data(), 4), 4);
  measure(4 * std::abs(prediction.value - prediction.wide), 1);
  for (int g = 0; g < guides_; ++g) {
    const int* errors = guide_errors_[g].data();
    const auto at = [&](int i) { return std::abs(here[errors[i]]); };
    // The guide's errors on the coded side, set against those ahead, tell how the scale is about to change.
    measure(at(0), 1);
    measure(at(1) + at(2) + at(5) + at(6), 4);
    measure(at(0) + at(3) + at(4) + at(7) + at(8), 5);
  }
  if (references_ > 0) measure(spread(reference_values_.data(), references_), references_);

  int64_t sum = 0;
  for (int i = 0; i < kMaxMeasures; ++i) sum += int64_t{weights_[i]} * measures_[i];
  return scale_ = exp2_fixed(std::clamp(base + static_cast<int>(sum >> kWeightBits), 0, kMaxLogScale));
}

void ScaleModel::learn(int x, int error) {
  const int magnitude = std::abs(error);
  int& column = column_errors_[x + kColumnReach];
  column += magnitude - (column >> kColumnShift);

  // Neither runs of exact predictions nor outliers may drive the weights to their limits.
  const int gradient = std::min(std::max(magnitude, kLeastError) * 256 / scale_, kMaxSurprise * 256) - 256;
  const int rate_shift = kScaleRateShift + bit_length(samples_) / 2;
  samples_ += samples_ < kSettledSamples;
  for (int i = 0; i < kMaxMeasures; ++i) {
    weights_[i] =
        std::clamp(weights_[i] + round_shift(gradient * measures_[i], rate_shift), -kMaxScaleWeight, kMaxScaleWeight);
  }
}

}  // namespace gfc::exact

#pragma once

#include <array>
#include <vector>

#include "tools/exact/canvas.h"
#include "tools/exact/predictor.h"

namespace gfc::exact {

// Predicts the mean magnitude of a sample's error. Its logarithm is a weighted sum of the logarithms of several
// measures of the surroundings, and the weights follow the gradient of the likelihood.
class ScaleModel {
 public:
  explicit ScaleModel(const Canvas& canvas);

  // Has kFractionBits, and is above 0.
  int predict(const int32_t* here, int x, const Prediction& prediction);
  void learn(int x, int error);

 private:
  static constexpr int kMaxMeasures = 16;
  static constexpr int kComparedReferences = 4;

  int guides_;
  int references_;
  std::array<int, 4> values_;
  std::array<int, 12> errors_;
  std::array<std::array<int, 9>, kMaxGuides> guide_errors_{};
  std::array<int, kComparedReferences> reference_values_{};
  std::vector<int> column_errors_;  // Decaying sums down each column.
  std::array<int, kMaxMeasures> measures_{};
  std::array<int, kMaxMeasures> weights_{};
  int scale_ = 1;
  int samples_ = 0;
};

}  // namespace gfc::exact

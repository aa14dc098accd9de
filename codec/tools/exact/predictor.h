#pragma once

#include <optional>
#include <vector>

#include "tools/exact/canvas.h"
#include "tools/exact/least_squares.h"

namespace gfc::exact {

struct PredictorShape {
  FitShape wide;
  FitShape local;
};

// Both have kFractionBits.
struct Prediction {
  int wide = 0;
  int value = 0;
};

// Two fits in series: one with many taps and a long memory, then a small one that corrects it from close by.
class Predictor {
 public:
  Predictor(const Canvas& canvas, const PredictorShape& shape, int max_symbol);

  // `here` is the sample's place in the canvas, and is overwritten.
  Prediction predict(int32_t* here, int x, int y);

  // `scale` is the size of error that was expected.
  void learn(int value, int scale);

 private:
  // Input i is the difference of the canvas's entries at these two distances.
  struct Taps {
    std::vector<int32_t> plus;
    std::vector<int32_t> minus;
  };

  static Taps wide_taps(const Canvas& canvas, int size);
  static Taps local_taps(const Canvas& canvas, int size);

  int north_;
  int max_value_;
  Taps wide_taps_;
  Taps local_taps_;
  LeastSquares wide_;
  std::optional<LeastSquares> local_;
  int base_ = 0;
  Prediction prediction_;
};

}  // namespace gfc::exact

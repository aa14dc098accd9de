#include "tools/exact/predictor.h"

#include <algorithm>
#include <cstdlib>

#include "tools/exact/fixed_point.h"

namespace gfc::exact {
namespace {

struct RankedTap {
  int rank;
  int plus;
  int minus;
};

// The next position on the way to the centre. Differences along such steps are far less correlated than the samples
// are, which lets a few sweeps do the work of a full solution.
Offset inwards(Offset offset) {
  if (std::abs(offset.x) >= std::abs(offset.y)) return {offset.x - (offset.x > 0 ? 1 : -1), offset.y};
  return {offset.x, offset.y - (offset.y > 0 ? 1 : -1)};
}

// Every tap on offer. A fit takes those of the lowest rank, which rises with distance at each layer's pace.
std::vector<RankedTap> ranked_taps(const Canvas& canvas) {
  std::vector<RankedTap> taps;
  const auto add_step = [&](int rank, int layer, Offset offset) {
    taps.push_back({rank, canvas.distance(layer, offset), canvas.distance(layer, inwards(offset))});
  };
  const int west = canvas.distance(Canvas::kValues, kCausal[0]);
  const int zero = canvas.distance(Canvas::kErrors);  // Not yet written.

  taps.push_back({0, canvas.distance(Canvas::kValues, kCausal[1]), west});
  for (int i = 2; i < std::ssize(kCausal); ++i) add_step(kOwnPace * i, Canvas::kValues, kCausal[i]);
  for (int g = 0; g < canvas.guides(); ++g) {
    for (int i = 0; i < std::ssize(kAround); ++i) {
      if (i > 0) add_step(kGuidePace[g] * i, Canvas::guide_values(g), kAround[i]);
      if (i == 0 || canvas.references() > 0) {
        taps.push_back({kGuideErrorPace * i, canvas.distance(Canvas::guide_errors(g), kAround[i]), zero});
      }
    }
  }
  for (int r = 0; r < canvas.references(); ++r) {
    const int layer = canvas.reference_values(r);
    taps.push_back({2 * r, canvas.distance(layer), r == 0 ? west : canvas.distance(canvas.reference_values(0))});
    for (int i = 1; i < std::ssize(kAround); ++i) add_step((kReferencePace + r) * i + 2 * r, layer, kAround[i]);
  }
  std::ranges::stable_sort(taps, {}, &RankedTap::rank);
  return taps;
}

FitShape with_size(FitShape shape, size_t size) {
  shape.size = static_cast<int>(size);
  return shape;
}

}  // namespace

Predictor::Taps Predictor::wide_taps(const Canvas& canvas, int size) {
  const std::vector<RankedTap> ranked = ranked_taps(canvas);
  const int count = std::min(static_cast<int>(ranked.size()), size - 1);
  Taps taps;
  taps.plus.resize(round_up(count + 1, kVectorMultiple));
  taps.minus.resize(taps.plus.size());
  for (int i = 0; i < count; ++i) {
    taps.plus[i] = ranked[i].plus;
    taps.minus[i] = ranked[i].minus;
  }
  return taps;
}

// The wide prediction stands in the sample's own place, at distance 0, while these are gathered.
Predictor::Taps Predictor::local_taps(const Canvas& canvas, int size) {
  Taps taps;
  const auto add = [&](int plus, int minus) {
    taps.plus.push_back(plus);
    taps.minus.push_back(minus);
  };
  const int zero = canvas.distance(Canvas::kErrors);
  for (int g = 0; g < canvas.guides(); ++g) add(canvas.distance(Canvas::guide_errors(g)), zero);
  for (int r = 0; r < std::min(canvas.references(), 4); ++r) add(canvas.distance(canvas.reference_values(r)), 0);
  for (int i = 0; i < 2; ++i) add(canvas.distance(Canvas::kValues, kCausal[i]), 0);
  for (int i = 0; i < 4; ++i) add(canvas.distance(Canvas::kErrors, kCausal[i]), zero);
  for (int i = 1; i <= 4; ++i) {
    const auto add_slope = [&](int layer) { add(canvas.distance(layer, kAround[i]), canvas.distance(layer)); };
    for (int g = 0; g < canvas.guides(); ++g) add_slope(Canvas::guide_values(g));
    if (canvas.guides() == 0 && canvas.references() > 0) add_slope(canvas.reference_values(0));
  }
  for (int i = 2; i < std::ssize(kCausal); ++i) add(canvas.distance(Canvas::kValues, kCausal[i]), 0);
  taps.plus.resize(size);
  taps.minus.resize(size);
  return taps;
}

Predictor::Predictor(const Canvas& canvas, const PredictorShape& shape, int max_symbol)
    : north_(canvas.distance(Canvas::kValues, kCausal[1])),
      max_value_(max_symbol * kOne),
      wide_taps_(wide_taps(canvas, shape.wide.size)),
      local_taps_(local_taps(canvas, shape.local.size)),
      wide_(with_size(shape.wide, wide_taps_.plus.size()), canvas.width(), kWideRidge) {
  if (shape.local.size > 0) local_.emplace(shape.local, canvas.width(), kLocalRidge);
}

Prediction Predictor::predict(int32_t* here, int x, int y) {
  const auto fit = [&](LeastSquares& least_squares, const Taps& taps, int base) {
    int32_t* inputs = least_squares.inputs();
    for (size_t i = 0; i < taps.plus.size(); ++i) inputs[i] = here[taps.plus[i]] - here[taps.minus[i]];
    return static_cast<int>(std::clamp<int64_t>(base + least_squares.predict(x, y), 0, max_value_));
  };
  base_ = (here[-1] + here[north_]) / 2;
  *here = prediction_.wide = fit(wide_, wide_taps_, base_);
  prediction_.value = local_ ? fit(*local_, local_taps_, prediction_.wide) : prediction_.wide;
  return prediction_;
}

void Predictor::learn(int value, int scale) {
  // Busy areas and outliers would otherwise rule the fit.
  const int damping = 32 * scale + 8 * std::abs(value - prediction_.value) + 16 * kOne;
  wide_.learn(value - base_, damping);
  if (local_) local_->learn(value - prediction_.wide, damping);
}

}  // namespace gfc::exact

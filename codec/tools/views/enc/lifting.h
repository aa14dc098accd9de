// A lifting transform on the graph whose nodes are the samples of all views, and whose edges are the taps that predict
// one sample from another. The stream has the predict steps. The update steps are the encoder's alone: they turn each
// reference into the low band of the views that lean on it, so that what they share is coded once, and none of a
// view's own noise is handed on. An edge weakens where the residual at its end is large enough to be coded, for there
// the later view corrects its prediction whatever it is.
#pragma once

#include "tools/views/enc/view_prediction.h"

namespace gfc {

struct LiftedView {
  std::vector<int> references;  // Earlier views.
  ViewPrediction prediction;
  float own_weight = 1;   // More, if it stands for views that are not lifted.
  bool is_fixed = false;  // It is coded already, in an earlier unit.
  // For the views of a frame on which later units lean: the frames that those are expected to have, over the distance
  // to this view's first reference.
  float spans_to_come = 0;

  // The original, and after lifting what to code in its place. A view that has none takes no part, and one on
  // which no view leans is left with none.
  Picture planes;
  // After lifting, for each colour channel and cell: over how many views an error spreads.
  std::vector<Plane<float>> importance;
};

// `lambdas` are for each colour channel of a view whose importance is 1. Each round is an update step from the last
// view to the first, after a predict step from what the round before would decode to. `on_view` may throw.
void lift(std::span<LiftedView> views, const ImageFormat& format, std::span<const double> lambdas, int rounds,
          const std::function<void()>& on_view, ThreadPool& pool);

}  // namespace gfc

#pragma once

#include <optional>

#include "tools/block/intra.h"

namespace gfc {

// The weighted paths on offer to a block: [axis][Weighting]. One that is uniform cannot be chosen.
struct PathOffer {
  std::array<std::array<Path, 3>, 2> paths;

  const Path& weighted(int axis, Weighting weighting) const { return paths[axis][static_cast<int>(weighting)]; }
  bool has(int axis, Weighting weighting) const { return !weighted(axis, weighting).is_uniform(); }
  Path path(int axis, AxisGraph graph) const {
    Path result = weighted(axis, graph.weighting);
    result.loop = graph.loop;
    return result;
  }
};

// Predicts one block's samples and graphs. It gathers what each predictor needs once, on first use.
class BlockPredictor {
 public:
  BlockPredictor(const Part& part, const Rect& rect) : part_(part), rect_(rect) {}

  // The result is in `storage`, in the view's prediction, or in the plane. A ramp is not predicted here.
  ConstSamples predict(const Predictor& predictor, BlockSamples& storage);

  // What a mode predicts for a guide's samples: the guide's detail is its difference from this.
  ConstSamples predict_guide(int guide, int mode, BlockSamples& storage);

  PathOffer offer_paths(const Predictor& predictor, ConstSamples prediction);

 private:
  const Edges& edges(int source);
  const std::array<int, kMaxGuides>& fitted_gains(bool inter);

  const Part& part_;
  Rect rect_;
  std::optional<EdgeReach> reach_;
  Edges edges_[1 + kMaxGuides];  // Of the plane itself, then of its guides.
  bool gathered_[1 + kMaxGuides] = {};
  std::optional<std::array<int, kMaxGuides>> fitted_[2];
};

}  // namespace gfc

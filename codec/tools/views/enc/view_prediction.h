// How a view follows from its references, as a linear map that can be applied again to other samples.
#pragma once

#include "tools/views/plane_predictor.h"

namespace gfc {

struct ViewPrediction {
  PlanePredictor predictor(const ImageFormat& format, int channel, ThreadPool& pool) const {
    return {filters[channel], filter_of_cell, format, channel, pool};
  }

  std::vector<Warp> warps;  // For each reference.
  Labels filter_of_cell;
  std::vector<std::vector<FilterWeights>> filters;  // For each colour channel.
};

// What the views that lean on a plane ask of it: `forces` over `weights` is the change that they want. Forces are for
// each sample, with a margin of a cell; weights for each cell, with a margin of one.
struct Pull {
  Plane<float> forces;
  Plane<float> weights;
};

// The same of a prediction, with forces in samples that are to be multiplied by the unit.
struct PackedPull {
  SamplePlane forces;
  Plane<float> weights;
  float force_unit;
};

// The transpose of the prediction: adds to each reference its share of the pull on the prediction.
void pass_back(const ViewPrediction& prediction, const PlanePredictor& predictor, const PackedPull& pull,
               const ImageFormat& format, int channel, std::span<Pull* const> references, ThreadPool& pool);

}  // namespace gfc

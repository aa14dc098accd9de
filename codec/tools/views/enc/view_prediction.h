// How a view follows from its references, as a linear map that can be applied again to other samples.
#pragma once

#include "tools/views/flow.h"
#include "tools/views/view_coder.h"

namespace gfc {

struct ViewPrediction {
  // The first reference counts as used.
  bool uses(size_t reference, size_t channel) const;
  bool uses(size_t reference) const;

  std::vector<std::vector<Move>> moves;  // For each reference; none for one that no channel uses.
  Labels filter_of_cell;
  std::vector<std::vector<FilterWeights>> filters;  // For each colour channel.
};

// One channel's prediction, from that channel of each reference.
SamplePlane apply_prediction(const ViewPrediction& prediction, std::span<const SamplePlane* const> references,
                             const ImageFormat& format, int channel, ThreadPool& pool);

// What the views that lean on a plane ask of each of its samples: `forces` over `weights` is the change that they want.
// Both have a margin of a cell.
struct Pull {
  Plane<float> forces;
  Plane<float> weights;
};

// The same of a prediction, in samples that are to be multiplied by the units. `forces` has a margin.
struct PackedPull {
  SamplePlane forces;
  SamplePlane weights;
  float force_unit;
  float weight_unit;
};

// The transpose of apply_prediction: adds to each reference its share of the pull on the prediction.
void pass_back(const ViewPrediction& prediction, const PackedPull& pull, const ImageFormat& format, int channel,
               std::span<Pull* const> references, ThreadPool& pool);

}  // namespace gfc

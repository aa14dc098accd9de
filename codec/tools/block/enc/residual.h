#pragma once

#include <optional>

#include "graph/path.h"
#include "kernels/enc/search_kernels.h"

namespace gfc {

class BandWeights;

// What a search minimises is bits plus squared error / lambda.
struct Quantiser {
  float step;  // In samples.
  float lambda;
  const BandWeights* bands = nullptr;  // If there are any, all coefficients and errors are weighted.
};

// A block's prediction error, while an encoder tries transforms on it.
class Residual {
 public:
  // A rough estimate leaves out more of the high frequencies, where they are too weak to be coded.
  Residual(BasisCache& bases, const Quantiser& quantiser, Size size, bool rough = false);

  // Suits residuals in which few coefficients are coded, and each costs more.
  void use_sparse_curve();

  void load(ConstSamples source, ConstSamples prediction);

  // The coefficients, with the block's width as the stride. They last until the next transform or estimate.
  const float* transform(const Path& across, const Path& down);

  // A guess at the cost of coding the residual on this graph, from the sizes of its coefficients alone.
  float estimate(const Path& across, const Path& down);

  float uncoded_cost();
  // The same, from the last transform. Its basis is rounded, and at fine steps the difference matters.
  float cost_of_zeros() const { return sums_.energy * curve_.slope; }
  // The largest square among the last transform's coefficients.
  float peak() const { return sums_.peak; }

 private:
  void transform_corner(const Path& across, const Path& down, Size kept);
  void weigh_bands();
  // Of the errors that lie outside the last transform's corner.
  float cost_of_rest();
  float energy();

  BasisCache& bases_;
  const BandWeights* bands_;
  CostCurve curve_;
  Size size_;
  int estimated_side_;
  std::optional<float> energy_;
  Size kept_{};
  CurveSums sums_{};
  float kept_energy_ = 0;  // Before weighting.
  float rest_weight_ = 1;
  Path half_path_;  // That of `half_`, which is the errors after the transform down.
  alignas(64) float half_[kSuperblock * kSuperblock];
  alignas(64) float errors_[kSuperblock * kSuperblock];
  alignas(64) float coefficients_[kSuperblock * kSuperblock];
};

}  // namespace gfc

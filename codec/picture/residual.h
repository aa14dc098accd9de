#pragma once

#include "graph/path.h"
#include "kernels/search_kernels.h"

namespace gfc {

// What a search minimises is bits plus squared error / lambda.
struct Quantiser {
  float step;  // In samples.
  float lambda;
};

// A block's prediction error, while an encoder tries transforms on it.
class Residual {
 public:
  Residual(BasisCache& bases, const Quantiser& quantiser, Size size);

  // Suits residuals in which few coefficients are coded, and each costs more.
  void use_sparse_curve();

  void load(ConstSamples source, ConstSamples prediction);

  // The coefficients, with the block's width as the stride. They last until the next call.
  const float* transform(const Path& across, const Path& down);

  // A guess at the cost of coding the residual on this graph, from the sizes of its coefficients alone.
  float estimate(const Path& across, const Path& down);

  float uncoded_cost() const { return error_cost(errors_); }
  // The same, from the last transform. Its basis is rounded, and at fine steps the difference matters.
  float cost_of_zeros() const { return error_cost(coefficients_); }

 private:
  float error_cost(const float* errors) const;
  void transform_rows(const Path& across, const Path& down, int rows);

  BasisCache& bases_;
  CostCurve curve_;
  Size size_;
  alignas(64) float errors_[kSuperblock * kSuperblock];
  alignas(64) float coefficients_[kSuperblock * kSuperblock];
};

}  // namespace gfc

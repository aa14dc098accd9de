#include "picture/residual.h"

namespace gfc {
namespace {

constexpr int kEstimatedRows = 32;

}  // namespace

// The curves are fitted to what the trellis then spends.
Residual::Residual(BasisCache& bases, const Quantiser& quantiser, Size size)
    : bases_(bases), curve_{1 / quantiser.lambda, 1, 2, 0.5F / quantiser.lambda}, size_(size) {}

void Residual::use_sparse_curve() { curve_ = {curve_.slope, 2, 1.3F, 0.5F * curve_.slope}; }

void Residual::load(ConstSamples source, ConstSamples prediction) {
  search_kernels().gather_differences(source, prediction, 1, errors_, size_);
}

void Residual::transform_rows(const Path& across, const Path& down, int rows) {
  alignas(64) float half[kSuperblock * kSuperblock];
  const auto multiply = search_kernels().multiply;
  multiply(bases_.basis(down).real_vectors.data(), errors_, half, {size_.width, rows}, size_.height);
  multiply(half, bases_.basis(across).real_transposed.data(), coefficients_, {size_.width, rows}, size_.width);
}

const float* Residual::transform(const Path& across, const Path& down) {
  transform_rows(across, down, size_.height);
  return coefficients_;
}

float Residual::estimate(const Path& across, const Path& down) {
  // The upper frequencies of a tall block are seldom coded, so they count as error.
  const int rows = std::min(size_.height, kEstimatedRows);
  transform_rows(across, down, rows);
  float energy = 0;
  const float cost = search_kernels().curve_sum(coefficients_, size_.width * rows, curve_, energy);
  return rows == size_.height ? cost : cost + std::max(uncoded_cost() - energy * curve_.slope, 0.0F);
}

float Residual::error_cost(const float* errors) const {
  float energy = 0;
  search_kernels().curve_sum(errors, size_.width * size_.height, curve_, energy);
  return energy * curve_.slope;
}

}  // namespace gfc

#include "tools/block/enc/residual.h"

namespace gfc {
namespace {

// The upper frequencies of a large block are seldom coded, so they count as error.
constexpr int kEstimatedSide = 32;
constexpr int kRoughSide = 16;

}  // namespace

// The curves are fitted to what the trellis then spends.
Residual::Residual(BasisCache& bases, const Quantiser& quantiser, Size size, bool rough)
    : bases_(bases),
      curve_{1 / quantiser.lambda, 1, 2, 0.5F / quantiser.lambda},
      size_(size),
      estimated_side_(rough ? kRoughSide : kEstimatedSide) {}

void Residual::use_sparse_curve() { curve_ = {curve_.slope, 2, 1.3F, 0.5F * curve_.slope}; }

void Residual::load(ConstSamples source, ConstSamples prediction) {
  search_kernels().gather_differences(source, prediction, errors_, size_);
  energy_.reset();
  half_path_ = {};
}

void Residual::transform_corner(const Path& across, const Path& down, Size kept) {
  const auto multiply = search_kernels().multiply;
  if (down != half_path_ || kept.height != kept_.height) {
    multiply(bases_.basis(down).real_vectors.data(), {errors_, size_.width}, half_, {size_.width, kept.height},
             size_.height);
  }
  multiply(half_, {bases_.basis(across).real_transposed.data(), size_.width}, coefficients_, kept, size_.width);
  half_path_ = down;
  kept_ = kept;
  sums_ = search_kernels().curve_sum(coefficients_, kept.width * kept.height, curve_);
}

const float* Residual::transform(const Path& across, const Path& down) {
  transform_corner(across, down, size_);
  return coefficients_;
}

float Residual::estimate(const Path& across, const Path& down) {
  const Size kept{std::min(size_.width, estimated_side_), std::min(size_.height, estimated_side_)};
  transform_corner(across, down, kept);
  const int left_out = size_.width * size_.height - kept.width * kept.height;
  if (left_out == 0) return sums_.cost;
  const float rest = std::max(uncoded_cost() - cost_of_zeros(), 0.0F);
  if (estimated_side_ == kEstimatedSide || rest < static_cast<float>(left_out)) return sums_.cost + rest;
  estimated_side_ = kEstimatedSide;
  return estimate(across, down);
}

float Residual::uncoded_cost() {
  if (!energy_) energy_ = search_kernels().curve_sum(errors_, size_.width * size_.height, curve_).energy;
  return *energy_ * curve_.slope;
}

}  // namespace gfc

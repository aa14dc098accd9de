#include "tools/block/enc/residual.h"

#include "tools/block/enc/band_weights.h"

namespace gfc {
namespace {

// The upper frequencies of a large block are seldom coded, so they count as error.
constexpr int kEstimatedSide = 32;
constexpr int kRoughSide = 16;

}  // namespace

// The curves are fitted to what the trellis then spends.
Residual::Residual(BasisCache& bases, const Quantiser& quantiser, Size size, bool rough)
    : bases_(bases),
      bands_(quantiser.bands),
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
  if (bands_ != nullptr) weigh_bands();
  sums_ = search_kernels().curve_sum(coefficients_, kept.width * kept.height, curve_);
}

void Residual::weigh_bands() {
  const Window<const float> weights = bands_->of(size_);
  rest_weight_ = 0;
  if (kept_.width < size_.width || kept_.height < size_.height) {
    kept_energy_ = search_kernels().curve_sum(coefficients_, kept_.width * kept_.height, curve_).energy;
    rest_weight_ = weights[kept_.height - 1][kept_.width - 1] * weights[kept_.height - 1][kept_.width - 1];
  }
  for (int y = 0; y < kept_.height; ++y) {
    float* const row = coefficients_ + static_cast<ptrdiff_t>(y) * kept_.width;
    for (int x = 0; x < kept_.width; x += kCell) {
      float products[kCell];  // A compiler makes one instruction of these.
      for (int i = 0; i < kCell; ++i) products[i] = row[x + i] * weights[y][x + i];
      std::copy_n(products, kCell, row + x);
    }
  }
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
  const float rest = cost_of_rest();
  if (estimated_side_ == kEstimatedSide || rest < static_cast<float>(left_out)) return sums_.cost + rest;
  estimated_side_ = kEstimatedSide;
  return estimate(across, down);
}

float Residual::cost_of_rest() {
  if (bands_ == nullptr) return std::max(uncoded_cost() - cost_of_zeros(), 0.0F);
  return rest_weight_ > 0 ? std::max(energy() - kept_energy_, 0.0F) * rest_weight_ * curve_.slope : 0;
}

float Residual::uncoded_cost() {
  if (bands_ == nullptr) return energy() * curve_.slope;
  if (half_path_ == Path{}) {
    transform_corner({size_.width}, {size_.height},
                     {std::min(size_.width, kEstimatedSide), std::min(size_.height, kEstimatedSide)});
  }
  return cost_of_zeros() + cost_of_rest();
}

float Residual::energy() {
  if (!energy_) energy_ = search_kernels().curve_sum(errors_, size_.width * size_.height, curve_).energy;
  return *energy_;
}

}  // namespace gfc

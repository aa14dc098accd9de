#include "tools/exact/least_squares.h"

#include "base/integer.h"

namespace gfc::exact {

LeastSquares::LeastSquares(const FitShape& shape, int width, int ridge) : shape_(shape), ridge_(ridge) {
  const int cells = ceil_div(width, 1 << shape.cell_shift);
  inputs_ = zeros(shape.size);
  pending_ = zeros(shape.size << (shape.cell_shift - 1));
  moments_ = zeros((cells + 2) * shape.size * shape.size);
  blended_ = zeros(shape.size * shape.size);
  weights_ = zeros(cells * shape.size);
  // With -1 on the target, w'Mw is the sum of squared errors.
  for (int cell = 0; cell < cells; ++cell) weights_of(cell)[shape.size - 1] = -(1 << kTapWeightBits);
}

LeastSquares::Words LeastSquares::zeros(int count) { return Words(new (kAlignment) int32_t[count]()); }

int64_t LeastSquares::predict(int x, int y) {
  const int cell = x >> shape_.cell_shift;
  if (cell != cell_ || y != row_) {
    row_ = y;
    enter(cell);
  }
  // The sum takes in the last input with its weight of -1; that is added back.
  const int64_t sum = kernels_.dot(inputs(), weights_of(cell), shape_.size);
  return round_shift(sum, kTapWeightBits) + inputs_[shape_.size - 1];
}

void LeastSquares::learn(int target, int damping) {
  inputs_[shape_.size - 1] = target;
  kernels_.pack(inputs(), shape_.size, damping, pending_samples_ % 2, &pending_[pending_samples_ / 2 * shape_.size]);
  ++pending_samples_;
}

void LeastSquares::enter(int cell) {
  const int size = shape_.size;
  kernels_.accumulate(pending_.get(), ceil_div(pending_samples_, 2), size, shape_.decay_shift, moments_of(cell_));
  pending_samples_ = 0;

  int32_t* weights = weights_of(cell);
  if (cell > 0) {
    const int32_t* left = weights_of(cell - 1);
    for (int i = 0; i < size; ++i) weights[i] = (weights[i] + left[i]) >> 1;
  }
  kernels_.blend(moments_of(cell - 1), moments_of(cell), moments_of(cell + 1), size, blended_.get());
  for (int i = 0; i < shape_.sweeps; ++i) kernels_.sweep(blended_.get(), size, ridge_, weights);
  cell_ = cell;
}

}  // namespace gfc::exact

#pragma once

#include <cstdint>
#include <memory>
#include <new>

#include "tools/exact/kernels.h"

namespace gfc::exact {

struct FitShape {
  int size = 0;         // The inputs and the target: a multiple of kVectorMultiple, or 0 for no fit.
  int cell_shift = 0;   // Weights are fitted anew for every 2^cell_shift samples of a row.
  int decay_shift = 0;  // The fit remembers about 2^decay_shift rows. The two shifts add up to 10 at most.
  int sweeps = 0;
};

// A linear predictor that is fitted, as the plane is coded, to the samples above and to the left.
// Each column of cells keeps the decayed second moments of its samples. A cell's weights start from those of its
// neighbours and take a few sweeps towards the solution for the three columns around it.
class LeastSquares {
 public:
  LeastSquares(const FitShape& shape, int width, int ridge);

  // The caller fills the first size - 1 before each prediction. The last is ignored.
  int32_t* inputs() { return inputs_.get(); }

  // Samples come in raster order; any may be left out.
  int64_t predict(int x, int y);

  // Learns the target of the last prediction. A sample with more `damping`, which is above 0, counts for less.
  void learn(int target, int damping);

 private:
  // No vector straddles two cache lines.
  static constexpr std::align_val_t kAlignment{64};

  struct Free {
    void operator()(int32_t* words) const { operator delete[](words, kAlignment); }
  };
  using Words = std::unique_ptr<int32_t[], Free>;

  static Words zeros(int count);
  int32_t* moments_of(int cell) { return moments_.get() + (cell + 1) * shape_.size * shape_.size; }
  int32_t* weights_of(int cell) { return weights_.get() + cell * shape_.size; }
  void enter(int cell);

  const Kernels& kernels_ = least_squares_kernels();
  FitShape shape_;
  int ridge_;
  int cell_ = 0;
  int row_ = -1;
  int pending_samples_ = 0;
  Words inputs_;
  Words pending_;
  Words moments_;  // With a cell of zeros at each end.
  Words blended_;
  Words weights_;
};

}  // namespace gfc::exact

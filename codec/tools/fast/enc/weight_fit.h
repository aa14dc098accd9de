#pragma once

#include "tools/fast/tile_coder.h"

namespace gfc::fast {

// Fits a channel's weights in a tile by least squares. One thread's room.
class WeightFit {
 public:
  WeightFit(int side, int effort);

  // The coder has started the channel, and its words are those that are to be coded.
  Weights fit(TileCoder& coder);

 private:
  static constexpr int kBatch = 512;

  // The padding keeps the rows from meeting in the cache.
  struct alignas(64) Term {
    float values[kBatch + 16];
  };

  void take_values(TileCoder& coder);
  void weigh_row(int y, int width, Window<const int32_t> words, float* gains);

  int effort_;
  Plane<int16_t> values_;
  Plane<int16_t> medians_;
  std::unique_ptr<Term[]> terms_;
};

}  // namespace gfc::fast

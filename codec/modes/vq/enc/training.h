// The algorithm of Linde, Buzo and Gray: a dictionary doubles until it is good enough.
#pragma once

#include "base/thread_pool.h"
#include "modes/vq/enc/quantised.h"

namespace gfc::vq {

struct TrainingTask {
  ImageFormat format;
  Background background;
  double psnr = 0;  // The floor for colour, and for alpha.
  int effort = 5;
  std::function<void(double)> progress;
};

// The result is below the floor only if kMaxEntries do not reach it.
Quantised train_dictionary(std::vector<Block> blocks, const TrainingTask& task, ThreadPool& pool);

}  // namespace gfc::vq

// The algorithm of Linde, Buzo and Gray: a dictionary doubles until it is good enough.
#pragma once

#include "base/thread_pool.h"
#include "vq/cluster.h"

namespace gfc::vq {

struct TrainingTask {
  ImageFormat format;
  Background background;
  double psnr = 0;  // The floor for colour, and for alpha.
  int effort = 5;
  std::function<void(double)> progress;
};

struct TrainedDictionary {
  Dictionary dictionary;
  std::vector<uint16_t> indices;  // By the blocks' ids.
  double colour_psnr = 0;
  double alpha_psnr = 0;
  bool meets_floor = false;  // False only if kMaxEntries do not reach it.
};

TrainedDictionary train_dictionary(std::vector<Block> blocks, const TrainingTask& task, ThreadPool& pool);

}  // namespace gfc::vq

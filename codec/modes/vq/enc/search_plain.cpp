#include <cmath>

#include "modes/vq/enc/search_kernels.h"

namespace gfc::vq {
namespace {

float distance(const Query& query, std::span<const Batch> batches, size_t entry) {
  float sum = 0;
  for (const int k : query.components) {
    const float difference = batches[entry / kBatchEntries].values[k][entry % kBatchEntries] - query.values[k];
    sum += difference * difference;
  }
  return sum;
}

void distances(const Query& query, std::span<const Batch> batches, float* out) {
  for (size_t entry = 0; entry < batches.size() * kBatchEntries; ++entry) out[entry] = distance(query, batches, entry);
}

int nearest(const Query& query, std::span<const Batch> batches) {
  std::pair<float, int> best{INFINITY, 0};
  for (int entry = 0; entry < std::ssize(batches) * kBatchEntries; ++entry)
    best = std::min(best, {distance(query, batches, entry), entry});
  return best.second;
}

}  // namespace

GFC_PLAIN_KERNELS(SearchKernels, GFC_DICTIONARY_KERNELS)

}  // namespace gfc::vq

// The search of a dictionary. Every set of kernels gives the same results, to the bit.
#pragma once

#include <array>
#include <span>
#include <vector>

namespace gfc::vq {

constexpr int kComponents = 16;
constexpr int kBatchEntries = 16;

// Entries side by side, so that one instruction compares a component of them all.
struct alignas(64) Batch {
  float values[kComponents][kBatchEntries];
};

// A vector, and those of its components that count.
struct Query {
  std::span<const int> components;
  std::array<float, kComponents> values;
};

struct SearchKernels {
  // The squared distance to each entry.
  void (*distances)(const Query& query, std::span<const Batch> batches, float* out);
  // The first of the nearest entries.
  int (*nearest)(const Query& query, std::span<const Batch> batches);
};

const SearchKernels& search_kernels();
const SearchKernels& plain_search_kernels();
std::vector<const SearchKernels*> simd_search_kernels();

}  // namespace gfc::vq

// The search of a dictionary. Every level gives the same results, to the bit.
#pragma once

#include <array>
#include <span>

#include "kernels/table.h"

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

#define GFC_DICTIONARY_KERNELS(KERNEL)                                                    \
  /* The squared distance to each entry. */                                               \
  KERNEL(distances, void(const Query& query, std::span<const Batch> batches, float* out)) \
  /* The first of the nearest entries. */                                                 \
  KERNEL(nearest, int(const Query& query, std::span<const Batch> batches))
GFC_DECLARE_KERNELS(SearchKernels, search_kernels, GFC_DICTIONARY_KERNELS)

}  // namespace gfc::vq

#pragma once

// In debug and sanitizer builds, Highway's assertions would call libhwy, which is not linked.
#define HWY_IS_DEBUG_BUILD 0
// Only the levels of GFC_COMPILED_SETS are wanted. GCC 12 crashes on the kernels for SVE.
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#include <hwy/targets.h>

#include <cstdint>
#include <vector>

namespace gfc {

// Highway's targets that this processor runs, up to the level in the environment variable GFC_CPU.
int64_t usable_targets();

// Throws if GFC_CPU names no level.
void check_cpu_cap();

// Those of the compiled kernel sets that this processor runs, in their order.
template <class Set>
std::vector<const Set*> usable_sets(std::initializer_list<std::pair<int64_t, const Set* (*)()>> compiled) {
  std::vector<const Set*> sets;
  for (const auto& [target, get] : compiled) {
    if (get != nullptr && (usable_targets() & target) != 0) sets.push_back(get());
  }
  return sets;
}

}  // namespace gfc

// The list for usable_sets, best first, of a function that every target's namespace defines.
#define GFC_COMPILED_SETS(get)                                                                            \
  {                                                                                                       \
    {HWY_AVX3, HWY_CHOOSE_AVX3(get)}, {HWY_AVX2, HWY_CHOOSE_AVX2(get)}, {HWY_SSE4, HWY_CHOOSE_SSE4(get)}, \
        {HWY_NEON, HWY_CHOOSE_NEON(get)},                                                                 \
  }

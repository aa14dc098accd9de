// Compiles a SIMD source once for each of Highway's targets. The source defines HWY_TARGET_INCLUDE as its own path,
// includes this header, puts its kernels under GFC_TARGET_HAS_SIMD, and ends with GFC_SIMD_KERNELS.
// Only a source that first defines HWY_WANT_AVX3_DL is compiled for CpuLevel::kAvx512Icl.
// There is no guard, since each pass must read this again.

// In debug and sanitizer builds, Highway's assertions would call libhwy, which is not linked.
#define HWY_IS_DEBUG_BUILD 0
// Only the targets that are a CpuLevel are wanted. GCC 12 crashes on the kernels for SVE.
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#include <hwy/foreach_target.h>  // Must come before highway.h.
#include <hwy/highway.h>

#include "kernels/table.h"

#define GFC_TARGET_HAS_SIMD (HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128)

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names and types.
#undef GFC_TARGET_TABLE
#if GFC_TARGET_HAS_SIMD
#define GFC_TARGET_TABLE(Table, LIST)                                \
  namespace HWY_NAMESPACE {                                          \
  [[maybe_unused]] constexpr Table kTable{LIST(GFC_KERNEL_ADDRESS)}; \
  }
#else
#define GFC_TARGET_TABLE(Table, LIST)
#endif

// The last pass gathers the tables, in the order of CpuLevel. Those of targets that are not compiled are null.
#undef GFC_TABLE_AT_LEVEL
#if HWY_ONCE
#define GFC_TABLE_AT_LEVEL(Table)                               \
  const Table& Table::at(CpuLevel level) {                      \
    const Table* const tables[] = {&kPlain,                     \
                                   HWY_CHOOSE_NEON(kTable),     \
                                   HWY_CHOOSE_SSE4(kTable),     \
                                   HWY_CHOOSE_AVX2(kTable),     \
                                   HWY_CHOOSE_AVX3(kTable),     \
                                   HWY_CHOOSE_AVX3_DL(kTable)}; \
    static_assert(std::size(tables) == kCpuLevelNames.size());  \
    auto index = static_cast<size_t>(level);                    \
    while (tables[index] == nullptr) --index;                   \
    return *tables[index];                                      \
  }
#else
#define GFC_TABLE_AT_LEVEL(Table)
#endif

#define GFC_SIMD_KERNELS(space, Table, LIST) \
  namespace space {                          \
  GFC_TARGET_TABLE(Table, LIST)              \
  GFC_TABLE_AT_LEVEL(Table)                  \
  }
// NOLINTEND(bugprone-macro-parentheses)

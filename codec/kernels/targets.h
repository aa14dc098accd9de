#pragma once

#include <array>
#include <string_view>
#include <vector>

namespace gfc {

// A set of instructions for which the kernels are compiled. The last has what Ice Lake added to AVX-512.
enum class CpuLevel { kPlain, kNeon, kSse4, kAvx2, kAvx512, kAvx512Icl };

// As the environment variable GFC_CPU names them.
constexpr std::array<std::string_view, 6> kCpuLevelNames{"plain", "neon", "sse4", "avx2", "avx512", "avx512icl"};

constexpr std::string_view name_of(CpuLevel level) { return kCpuLevelNames[static_cast<size_t>(level)]; }

// The levels that this processor runs, from the plain one up to that of GFC_CPU.
std::vector<CpuLevel> usable_cpu_levels();

CpuLevel best_cpu_level();

// Throws if GFC_CPU names no level.
void check_cpu_cap();

}  // namespace gfc

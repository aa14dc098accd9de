#pragma once

#include <array>
#include <string_view>
#include <vector>

namespace gfc {

// A set of instructions for which the kernels are compiled.
enum class CpuLevel { kPlain, kNeon, kSse4, kAvx2, kAvx512 };

// As the environment variable GFC_CPU names them.
constexpr std::array<std::string_view, 5> kCpuLevelNames{"plain", "neon", "sse4", "avx2", "avx512"};

constexpr std::string_view name_of(CpuLevel level) { return kCpuLevelNames[static_cast<size_t>(level)]; }

// The levels that this processor runs, from the plain one up to that of GFC_CPU.
std::vector<CpuLevel> usable_cpu_levels();

CpuLevel best_cpu_level();

// Throws if GFC_CPU names no level.
void check_cpu_cap();

}  // namespace gfc

#include "kernels/targets.h"

#include <algorithm>
#include <cstdlib>

#include "base/error.h"

namespace gfc {
namespace {

// hwy::SupportedTargets would do, but loading Debian's libhwy calibrates a timer for longer than a
// small picture takes to decode. Highway's headers are all that the kernels need.
std::vector<CpuLevel> processor_levels() {
  std::vector<CpuLevel> levels{CpuLevel::kPlain};
#if defined(__x86_64__) || defined(__i386__)
  const bool sse4 =
      __builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("pclmul") && __builtin_cpu_supports("aes");
  const bool avx2 =
      sse4 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma");
  const bool avx512 = avx2 && __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512bw");
  const bool ice_lake = avx512 && __builtin_cpu_supports("avx512vnni") && __builtin_cpu_supports("avx512vbmi") &&
                        __builtin_cpu_supports("avx512vbmi2") && __builtin_cpu_supports("avx512bitalg") &&
                        __builtin_cpu_supports("avx512vpopcntdq");
  if (sse4) levels.push_back(CpuLevel::kSse4);
  if (avx2) levels.push_back(CpuLevel::kAvx2);
  if (avx512) levels.push_back(CpuLevel::kAvx512);
  if (ice_lake) levels.push_back(CpuLevel::kAvx512Icl);
#elif defined(__ARM_NEON)
  levels.push_back(CpuLevel::kNeon);
#endif
  return levels;
}

std::string_view cpu_cap() {
  const char* name = std::getenv("GFC_CPU");  // NOLINT(concurrency-mt-unsafe): the library never sets a variable.
  return name != nullptr ? name : "";
}

// A cap that is unknown, or for another architecture, leaves only the plain level.
bool is_within(CpuLevel level, std::string_view cap) {
  if (cap.empty() || level == CpuLevel::kPlain) return true;
  if (level == CpuLevel::kNeon) return cap == name_of(level);
  return std::count(kCpuLevelNames.begin() + static_cast<int>(level), kCpuLevelNames.end(), cap) > 0;
}

}  // namespace

std::vector<CpuLevel> usable_cpu_levels() {
  std::vector<CpuLevel> levels = processor_levels();
  std::erase_if(levels, [](CpuLevel level) { return !is_within(level, cpu_cap()); });
  return levels;
}

CpuLevel best_cpu_level() { return usable_cpu_levels().back(); }

void check_cpu_cap() {
  if (!cpu_cap().empty() && std::ranges::count(kCpuLevelNames, cpu_cap()) == 0)
    throw Error(GFC_ERROR_ARGUMENT, "the variable GFC_CPU must be plain, sse4, avx2, avx512, avx512icl or neon");
}

}  // namespace gfc

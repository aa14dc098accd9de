#include "kernels/targets.h"

#include <cstdlib>
#include <optional>
#include <string>

#include "base/error.h"

namespace gfc {
namespace {

// hwy::SupportedTargets would do, but loading Debian's libhwy calibrates a timer for longer than a
// small picture takes to decode. Highway's headers are all that the kernels need.
int64_t processor_targets() {
#if HWY_ARCH_X86
  const bool sse4 =
      __builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("pclmul") && __builtin_cpu_supports("aes");
  const bool avx2 =
      sse4 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma");
  const bool avx3 = avx2 && __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq") &&
                    __builtin_cpu_supports("avx512bw");
  return (sse4 ? HWY_SSE4 : 0) | (avx2 ? HWY_AVX2 : 0) | (avx3 ? HWY_AVX3 : 0);
#else
  return HWY_STATIC_TARGET;
#endif
}

std::string cpu_cap() {
  const char* name = std::getenv("GFC_CPU");  // NOLINT(concurrency-mt-unsafe): the library never sets a variable.
  return name != nullptr ? name : "";
}

std::optional<int64_t> targets_up_to(const std::string& level) {
  if (level.empty()) return ~int64_t{0};
  if (level == "plain") return 0;
  if (level == "neon") return HWY_NEON;
  if (level == "sse4") return HWY_SSE4;
  if (level == "avx2") return HWY_SSE4 | HWY_AVX2;
  if (level == "avx512") return HWY_SSE4 | HWY_AVX2 | HWY_AVX3;
  return std::nullopt;
}

}  // namespace

int64_t usable_targets() { return processor_targets() & targets_up_to(cpu_cap()).value_or(0); }

void check_cpu_cap() {
  if (!targets_up_to(cpu_cap()))
    throw Error(GFC_ERROR_ARGUMENT, "the variable GFC_CPU must be plain, sse4, avx2, avx512 or neon");
}

}  // namespace gfc

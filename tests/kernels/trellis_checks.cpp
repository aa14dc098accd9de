#include "check.h"
#include "kernels/enc/trellis_kernels.h"

namespace gfc::checks {
namespace {

GFC_CHECK(TrellisKernels, price_levels) {
  LevelRun run{};
  const auto logit = [&] { return t.value(-6 << 16, 6 << 16); };
  for (int i = 0; i < LevelRun::kLength; ++i) {
    run.sizes[i] = static_cast<float>(t.magnitude(16 * 40)) / 16;
    for (auto& logits : run.logits) std::ranges::generate(logits[i], logit);
    run.later_logits[i] = logit();
    run.close_sums[i] = t.magnitude(2000);
  }
  t.allow(0.01);
  kernel(run, t.length(LevelRun::kGroup, LevelRun::kLength), static_cast<float>(t.any(1, 12)) / 4, t.output<int32_t>());
  for (const auto& costs : run.costs) t.record(std::span(costs));
}

template <class Bits, class Call>
void check_advance(const Call& kernel, Trial& t) {
  LevelRun run{};
  for (auto& costs : run.costs) std::ranges::generate(costs, [&] { return static_cast<float>(t.value(-20, 20)); });
  std::vector<Bits> odd(LevelRun::kLength + 1);
  const int count = t.length(1, LevelRun::kLength);
  kernel(t.output<float>(-100, 100).data, run, t.any(0, LevelRun::kLength - count), count, odd.data());
  for (const uint64_t bits : odd) t.record(std::array{bits >> 32, bits & UINT32_MAX});
}

GFC_CHECK(TrellisKernels, advance_states) { check_advance<uint8_t>(kernel, t); }

GFC_CHECK(TrellisKernels, advance_wide_states) { check_advance<uint64_t>(kernel, t); }

GFC_CHECK(TrellisKernels, add_diagonal_gains) {
  t.allow(0.1);
  kernel(t.area<float>(-255, 255).data, t.block(), 1 / static_cast<float>(t.value(40, 4000)), 6,
         t.output<float>().data);
}

}  // namespace
}  // namespace gfc::checks

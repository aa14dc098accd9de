// Times the call that each check in tests/kernels makes, at each CPU level, on a small and a large size.
#include <benchmark/benchmark.h>

#include "check.h"

int main(int argc, char** argv) {
  using gfc::checks::Trial;
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  for (const auto& [name, check] : gfc::checks::registry().checks) {
    for (const gfc::CpuLevel level : check.levels) {
      const auto measure = [&run = check.run, level](benchmark::State& state) {
        Trial trial(static_cast<int>(state.range()), [&] { return state.KeepRunningBatch(Trial::kCallsPerBatch); });
        run(level, trial);
      };
      benchmark::RegisterBenchmark((name + "/" + std::string(name_of(level))).c_str(), measure)->Arg(8)->Arg(64);
    }
  }
  benchmark::RunSpecifiedBenchmarks();
}

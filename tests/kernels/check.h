// A check draws the arguments of one kernel and calls it once. kernel_test.cpp runs each check at every CPU level
// against the plain twin, and tools/bench/kernel_benchmarks.cpp times the same calls.
#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <memory>
#include <ranges>
#include <set>
#include <string>
#include <vector>

#include "kernels/kernels.h"

namespace gfc::checks {

// One run of a check: the source of its arguments, and the record of its results. The same round gives the same
// arguments: random in odd rounds, and mostly at the ends of their ranges in even ones.
class Trial {
 public:
  static constexpr int kStride = 101;
  static constexpr int kCallsPerBatch = 16;

  explicit Trial(int round) : state_(round), extreme_(round % 2 == 0) {}

  // For timing: all lengths are near `side`, and the kernel runs another batch for as long as wants_batch() holds.
  Trial(int side, std::function<bool()> wants_batch) : Trial(1) {
    side_ = side;
    wants_batch_ = std::move(wants_batch);
  }

  int any(int low, int high) {
    state_ = state_ * 6364136223846793005 + 1442695040888963407;
    return static_cast<int>(low + static_cast<int64_t>((state_ >> 32) * (int64_t{high} - low + 1) >> 32));
  }
  int value(int low, int high) { return !extreme_ || any(0, 15) == 0 ? any(low, high) : any(0, 1) == 0 ? low : high; }
  // Like value, but of all orders of magnitude.
  int magnitude(int high) { return value(0, high) >> (extreme_ ? 0 : any(0, 11)); }

  int length(int multiple, int most) {
    return multiple * (side_ > 0 ? std::clamp(side_ / multiple, 1, most / multiple) : any(1, most / multiple));
  }
  Size size(int across, int down) { return {length(across, 80), length(down, 64)}; }
  int block_side() { return side_ > 0 ? side_ : 4 << any(0, 4); }
  Size block() { return {block_side(), block_side()}; }

  // Room for the largest block and its surroundings, which lasts as long as the trial.
  template <class T>
  Window<T> area(int low, int high) {
    return window_of(drawn<T>(low, high));
  }
  Samples samples() { return area<Sample>(-kSampleLimit, kSampleLimit); }

  // An area that is a result. All of it is compared, so a stray write shows.
  template <class T = Sample>
  Window<T> output(int low = -kSampleLimit, int high = kSampleLimit) {
    std::vector<T>& values = drawn<T>(low, high);
    outputs_.emplace_back([&values] { return std::vector<double>(values.begin(), values.end()); });
    return window_of(values);
  }

  // For results that lie in no output.
  void record(double result) { recorded_.push_back(result); }
  void record(const std::ranges::range auto& results) {
    recorded_.insert(recorded_.end(), results.begin(), results.end());
  }

  // Results must be equal, unless the check allows this difference.
  void allow(double difference) { tolerance_ = difference; }

  template <class Call>
  auto run_kernel(const Call& call) {
    while (wants_batch_ && wants_batch_()) {
      for (int i = 0; i < kCallsPerBatch; ++i) call();
    }
    ++calls_;
    return call();
  }

  int calls() const { return calls_; }
  double tolerance() const { return tolerance_; }
  std::vector<double> results() const;

 private:
  static constexpr int kBorder = 8;

  template <class T>
  std::vector<T>& drawn(int low, int high) {
    const auto values = std::make_shared<std::vector<T>>(kStride * kStride);
    for (T& entry : *values) entry = static_cast<T>(value(low, high));
    areas_.push_back(values);
    return *values;
  }

  template <class T>
  static Window<T> window_of(std::vector<T>& values) {
    return Window<T>{values.data(), kStride}.at(kBorder, kBorder);
  }

  uint64_t state_;
  bool extreme_;
  int side_ = 0;
  std::function<bool()> wants_batch_;
  std::vector<std::shared_ptr<void>> areas_;
  std::vector<std::function<std::vector<double>()>> outputs_;
  std::vector<double> recorded_;
  double tolerance_ = 0;
  int calls_ = 0;
};

// The kernel under test, which a check calls like the function itself.
template <class Pointer>
struct Kernel;

template <class Result, class... Arguments>
struct Kernel<Result (*)(Arguments...)> {
  Result operator()(Arguments... arguments) const {
    return trial.run_kernel([&] { return function(arguments...); });
  }

  Result (*function)(Arguments...);
  Trial& trial;
};

struct Check {
  // Those that this processor runs and the build has, the plain one first.
  std::vector<CpuLevel> levels;
  std::function<void(CpuLevel, Trial&)> run;
};

struct Registry {
  std::map<std::string, Check> checks;  // Under "Table/kernel".
  std::set<std::string> kernels;        // Likewise, all that the tables declare.
  std::set<std::string> tables;
};

Registry& registry();

template <class Table, class Pointer>
bool add_check(const std::string& table, const char* name, Pointer Table::*member,
               void (*body)(Kernel<Pointer>, Trial&)) {
  registry().tables.insert(table);
  for (const char* declared : Table::kNames) registry().kernels.insert(table + "/" + declared);
  Check& check = registry().checks[table + "/" + name];
  for (const CpuLevel level : usable_cpu_levels()) {
    if (check.levels.empty() || &Table::at(level) != &Table::at(check.levels.back())) check.levels.push_back(level);
  }
  check.run = [=](CpuLevel level, Trial& trial) { body({Table::at(level).*member, trial}, trial); };
  return true;
}

}  // namespace gfc::checks

// Starts a function that has `kernel` and the trial `t`. The compiler chooses the order in which the arguments of a
// call are drawn, but it is the same at every level.
#define GFC_CHECK(Table, name)                                                  \
  void check_##name(Kernel<decltype(Table::name)> kernel, Trial& t);            \
  const bool has_##name = add_check(#Table, #name, &Table::name, check_##name); \
  void check_##name(Kernel<decltype(Table::name)> kernel, Trial& t)

#include <utility>

#include "check.h"
#include "modes/superray/kernels.h"

namespace gfc::checks {
namespace {

using superray::kMaxWeight;
using superray::kRun;

constexpr int kLargestClue = 16 * superray::kMaxSize;

struct Arguments {
  explicit Arguments(Trial& t) {
    auto free_row = storage.begin();
    const auto row_up_to = [&](int largest) {
      std::ranges::generate(*free_row, [&] { return t.magnitude(largest); });
      return (free_row++)->data();
    };
    for (const auto some : std::initializer_list<std::span<const int32_t*>>{rows.above, rows.above_forecasts,
                                                                            rows.earlier_around, rows.others})
      std::ranges::generate(some, [&] { return row_up_to(kLargestClue); });
    rows.history = row_up_to(16 * kLargestClue);
    rows.usual = row_up_to(16 * kLargestClue);
    // The two sets lean opposite ways, so that their sum is often small enough to leave the scales unclipped.
    std::ranges::generate(first, [&] { return t.magnitude(2 * kMaxWeight) - kMaxWeight; });
    std::ranges::generate(second, [&] { return kMaxWeight - t.magnitude(2 * kMaxWeight); });
    run.first = t.value(0, kRun);
    run.count = t.length(1, kRun);
    run.tier = t.magnitude(kLargestClue);
    run.bias = t.value(-kMaxWeight, kMaxWeight);
    std::ranges::generate(run.hints, [&] { return t.value(-18 * 256, 18 * 256); });
    std::ranges::generate(run.sizes, [&] { return t.magnitude(kLargestClue); });
  }

  superray::Run run{};
  superray::ClueRows rows{};
  std::array<std::array<int32_t, 2 * kRun>, sizeof(rows) / sizeof(rows.usual)> storage{};
  superray::Weights first{};
  superray::Weights second{};
};

GFC_CHECK(superray::Kernels, foretell) {
  Arguments a(t);
  kernel(a.rows, a.first, a.second, a.run);
  for (const auto& term : a.run.terms) t.record(std::span(term).first(a.run.count));
  t.record(std::span(a.run.scales).first(a.run.count));
  t.record(std::span(a.run.forecasts).first(a.run.count));
}

GFC_CHECK(superray::Kernels, learn) {
  Arguments a(t);
  // The lanes beyond the count are filled too, and must not matter.
  const int count = std::exchange(a.run.count, kRun);
  superray::Kernels::kPlain.foretell(a.rows, a.first, a.second, a.run);
  a.run.count = count;
  t.record(kernel(a.run, t.value(5, 10), a.first, a.second));
  t.record(a.first);
  t.record(a.second);
}

}  // namespace
}  // namespace gfc::checks

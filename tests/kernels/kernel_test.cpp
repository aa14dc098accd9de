// Runs every check at every CPU level, against the plain twin.
#include <gtest/gtest.h>

#include <cmath>
#include <filesystem>
#include <fstream>

#include "check.h"

namespace gfc::checks {
namespace {

constexpr int kRounds = 200;

using EachKernel = testing::TestWithParam<std::string>;

TEST_P(EachKernel, MatchesItsPlainTwin) {
  ASSERT_TRUE(registry().checks.contains(GetParam())) << "the kernel has no GFC_CHECK";
  const Check& check = registry().checks.at(GetParam());
  if (check.levels.size() == 1) GTEST_SKIP() << "no SIMD level runs here";
  for (int round = 0; round < kRounds; ++round) {
    Trial plain(round);
    check.run(CpuLevel::kPlain, plain);
    const std::vector<double> expected = plain.results();
    ASSERT_EQ(plain.calls(), 1) << "a check calls its kernel once";
    ASSERT_FALSE(expected.empty()) << "a check needs an output or a recorded result";
    const auto is_close = [&](double a, double b) { return std::abs(a - b) <= plain.tolerance(); };
    for (const CpuLevel level : std::span(check.levels).subspan(1)) {
      Trial simd(round);
      check.run(level, simd);
      const std::vector<double> found = simd.results();
      ASSERT_EQ(found.size(), expected.size());
      const auto [wrong, right] = std::ranges::mismatch(found, expected, is_close);
      ASSERT_TRUE(wrong == found.end()) << name_of(level) << ", round " << round << ": result " << wrong - found.begin()
                                        << " is " << *wrong << ", not " << *right;
    }
  }
}

// GoogleTest evaluates the list after all checks have registered.
INSTANTIATE_TEST_SUITE_P(Kernels, EachKernel, testing::ValuesIn(registry().kernels), [](const auto& kernel) {
  std::string name = kernel.param;
  std::erase(name, ':');
  std::ranges::replace(name, '/', '_');
  return name;
});

// The registry learns of a table from its first check, so only the source shows a table that has none.
TEST(Kernels, EachTableHasChecks) {
  size_t declared = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(GFC_CODEC_FOLDER)) {
    if (entry.path().extension() != ".h") continue;
    std::ifstream header(entry.path());
    for (std::string line; std::getline(header, line);) declared += line.starts_with("GFC_DECLARE_KERNELS(") ? 1 : 0;
  }
  EXPECT_EQ(registry().tables.size(), declared);
}

}  // namespace
}  // namespace gfc::checks

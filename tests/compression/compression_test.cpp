// Holds the encoder to the sizes and PSNRs in table.txt. With --write, it writes the table anew.
#include <gtest/gtest.h>

#include <cmath>
#include <fstream>
#include <iomanip>
#include <sstream>

#include "objects.h"
#include "occlusion.h"

namespace gfc_test {
namespace {

// Below the 1% that must fail, and above the 0.4% by which CPU levels differ, as their floating-point sums do.
constexpr double kTolerancePercent = 0.6;
// What a dB is worth in size: 0.1 dB counts as 1%.
constexpr double kPercentPerDecibel = 10;

struct Result {
  size_t bytes = 0;
  double psnr = 0;
};

// The growth in size at equal PSNR.
double cost_percent(const Result& stored, const Result& found) {
  return 100 * std::log(static_cast<double>(found.bytes) / static_cast<double>(stored.bytes)) +
         kPercentPerDecibel * (stored.psnr - found.psnr);
}

struct Subject {
  const char* name;
  Content (*content)();
  Options options;
  bool is_depth = false;
};

Options lossy(gfc_mode mode, double qp) { return {{GFC_ENCODER_MODE, mode}, {GFC_ENCODER_QP, qp}}; }

// A camera's noise, different in each view.
Content with_grain(Content content) {
  for (auto& [position, view] : content.views) {
    for (int c = 0; c < std::ssize(view); ++c) {
      for (int i = 0; i < std::ssize(view[c]); ++i)
        view[c][i] = std::clamp<long>(view[c][i] + std::lround(6 * (noise(c, i, position) - 0.5)), 0, 255);
    }
  }
  return content;
}

// One choice that rounding tips changes many later ones. The block coder needs this much content to even that out.
Content still() { return with_grain(picture({256, 192, GFC_RGB})); }
Content field() { return with_grain(occluding_field({64, 48, GFC_RGB}, {3, 3, 6}, 1.5)); }
Content depth_map() { return depth_maps({256, 192, GFC_GREY, 4095}, {}, 0.1); }

Content small_still() { return picture({96, 64, GFC_RGB}); }
Content small_field() { return with_grain(occluding_field({64, 48, GFC_RGB}, {3, 3}, 1.5)); }
Content object() { return object_field({48, 48, GFC_RGB}, {3, 3}, {0, 0, 255}); }

const Subject subjects[] = {
    {"predictive_picture", still, lossy(GFC_MODE_PREDICTIVE, 12)},
    {"predictive_light_field", field, lossy(GFC_MODE_PREDICTIVE, 12)},
    {"lossy_depth", depth_map, lossy(GFC_MODE_PREDICTIVE, 34), true},
    {"exact", small_still, {{GFC_ENCODER_MODE, GFC_MODE_EXACT}}},
    {"superray", small_field, lossy(GFC_MODE_SUPERRAY, 12)},
    {"superray_joint", small_field, lossy(GFC_MODE_SUPERRAY_JOINT, 12)},
    {"vq", object, {{GFC_ENCODER_MODE, GFC_MODE_VQ}, {GFC_ENCODER_PSNR, 32}}},
};

struct Case {
  const Subject* subject;
  int effort;

  std::string name() const { return std::string(subject->name) + "_effort_" + std::to_string(effort); }

  Result measure() const {
    const Content content = subject->content();
    Options options = subject->options;
    options.emplace_back(GFC_ENCODER_EFFORT, effort);
    const File file = encode_as(subject->is_depth ? as_depth(content) : content.description(), content, options);
    return {file.size(), psnr(content, decode(file))};
  }
};

void PrintTo(const Case& c, std::ostream* out) { *out << c.name(); }

std::vector<Case> cases() {
  std::vector<Case> all;
  for (const Subject& subject : subjects) {
    for (const int effort : {2, 5, 7}) all.push_back({&subject, effort});
  }
  return all;
}

std::map<std::string, Result> read_table() {
  std::map<std::string, Result> table;
  std::ifstream in(GFC_COMPRESSION_TABLE);
  for (std::string line; std::getline(in, line);) {
    std::string name;
    Result result;
    if (!line.starts_with('#') && std::istringstream(line) >> name >> result.bytes >> result.psnr) table[name] = result;
  }
  return table;
}

bool write_table() {
  std::ostringstream text;
  text << "# Case, bytes, and PSNR in dB (100 if lossless). To write this anew:\n"
       << "#   cmake --build build --target compression_table\n"
       << std::fixed << std::setprecision(3);
  for (const Case& c : cases()) {
    const auto [bytes, quality] = c.measure();
    text << std::left << std::setw(34) << c.name() << std::right << std::setw(7) << bytes << std::setw(9) << quality
         << '\n';
  }
  return (std::ofstream(GFC_COMPRESSION_TABLE) << text.str()).flush().good();
}

using Compression = testing::TestWithParam<Case>;

TEST_P(Compression, IsAsTheTableSays) {
  const std::map<std::string, Result> table = read_table();
  ASSERT_TRUE(table.contains(GetParam().name())) << "build the target compression_table to add this case";
  const Result stored = table.at(GetParam().name());
  const Result found = GetParam().measure();
  SCOPED_TRACE(testing::Message() << found.bytes << " bytes at " << found.psnr << " dB, against " << stored.bytes
                                  << " at " << stored.psnr);
  EXPECT_LT(cost_percent(stored, found), kTolerancePercent) << "compression got worse";
  EXPECT_GT(cost_percent(stored, found), -kTolerancePercent) << "a gain: build the target compression_table to keep it";
}

INSTANTIATE_TEST_SUITE_P(Modes, Compression, testing::ValuesIn(cases()), testing::PrintToStringParamName());

TEST(CompressionCost, OnePercentOrATenthOfADecibelIsBeyondTheTolerance) {
  const Result stored{10000, 40};
  EXPECT_GT(cost_percent(stored, {10100, 40}), kTolerancePercent);
  EXPECT_GT(cost_percent(stored, {10000, 39.9}), kTolerancePercent);
  EXPECT_LT(cost_percent(stored, {9900, 40}), -kTolerancePercent);
  EXPECT_NEAR(cost_percent(stored, {10100, 40.1}), 0, 0.01);
}

}  // namespace
}  // namespace gfc_test

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  if (argc == 2 && std::string_view(argv[1]) == "--write") return gfc_test::write_table() ? 0 : 1;
  return RUN_ALL_TESTS();
}

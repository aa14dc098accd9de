#include <set>

#include "command_test.h"
#include "common/text.h"

namespace {

class Options : public CommandTest {
 protected:
  void SetUp() override { must("render_sample views --grid 3x3 --size 64x48 && cp views/view_01_01.png in.png"); }

  std::string encoded(const std::string& arguments) { return must("gfc encode -o - " + arguments).out; }
};

TEST_F(Options, QpTradesQualityForSize) {
  write("fine.gfc", encoded("in.png --qp 10.5"));
  write("coarse.gfc", encoded("in.png --qp 34"));
  EXPECT_GT(read("fine.gfc").size(), read("coarse.gfc").size());
  EXPECT_GT(psnr("in.png fine.gfc"), psnr("in.png coarse.gfc") + 6);
  EXPECT_EQ(encoded("in.png"), encoded(gfcapps::concat("in.png --mode predictive --effort 5 --qp ", GFC_DEFAULT_QP)));
}

TEST_F(Options, PsnrAndBppAreMet) {
  must("gfc encode views -o a.gfc --psnr 36 --effort 1 && gfc encode views -o b.gfc --bpp 1 --effort 1");
  EXPECT_NEAR(psnr("views a.gfc"), 36.05, 0.051);
  EXPECT_NEAR(figure("gfc info b.gfc --json", "/frames/0/bits_per_pixel"), 0.985, 0.0151);
  expect_refusal("gfc encode in.png -o c.gfc --bpp 0.001", 1, {"in.png"});
}

TEST_F(Options, EachToolsetGivesItsOwnFile) {
  std::set<std::string> files = {encoded("in.png"), encoded("in.png --no-graph")};
  for (const std::string toolset : {"dct8", "ip-adst", "gwp-gft", "ip-gwp-ggft"}) {
    write("a.gfc", encoded("in.png --toolset " + toolset));
    EXPECT_GT(psnr("in.png a.gfc"), 38) << toolset;
    files.insert(read("a.gfc"));
  }
  EXPECT_EQ(files.size(), 6U);
}

TEST_F(Options, AccessBoundLimitsWhatOneViewNeeds) {
  const auto needed = [&](const std::string& bound) {
    write("a.gfc", encoded("views --effort 1 --access-bound " + bound));
    return figure("gfc info a.gfc --json", "/frames/0/access/views");
  };
  EXPECT_EQ(needed("1"), 1);
  EXPECT_LE(needed("3"), 3);
  EXPECT_GT(needed("none"), 3);
}

TEST_F(Options, EvenQualityLevelsTheViews) {
  write("a.gfc", encoded("views --qp 28 --effort 1 --even-quality"));
  const std::string command = "gfc compare views a.gfc --json";
  EXPECT_NEAR(figure(command, "/views/4/psnr"), figure(command, "/views/1/psnr"), 0.5);
}

TEST_F(Options, OneLineSumsUpTheEncoding) {
  const std::string line = must("gfc encode in.png -o a.gfc").err;
  EXPECT_EQ(line.find('\n'), line.size() - 1);
  EXPECT_TRUE(says(line, gfcapps::concat(read("a.gfc").size(), " bytes")));
  EXPECT_TRUE(says(line, gfcapps::decimal(psnr("in.png a.gfc"), 2) + " dB"));
}

TEST_F(Options, WrongCallsExitWith2) {
  expect_refusal("gfc", 2, {"--help"});
  expect_refusal("gfc squeeze in.png", 2, {"squeeze"});
  expect_refusal("gfc encode in.png", 2, {"--output"});
  for (const std::string option : {"--qp 64", "--qp nan", "--effort 2.5", "--mode best", "--grid 3", "--threads -1",
                                   "--access-bound 0", "--qp 20 --psnr 40", "--grid 3x3", "--unknown"}) {
    expect_refusal("gfc encode in.png -o a.gfc " + option, 2, {option.substr(0, option.find(' '))});
  }
  expect_refusal("gfc encode views in.png -o a.gfc", 2, {"in.png is no folder"});
}

TEST_F(Options, HelpHasExamplesAndTheDefaultQuality) {
  for (const std::string name : {"encode", "decode", "info", "verify", "compare"}) {
    EXPECT_TRUE(says(must("gfc --help").out, "  " + name));
    EXPECT_TRUE(says(must("gfc " + name + " --help").out, "Examples:\n  gfc " + name));
  }
  EXPECT_TRUE(says(must("gfc encode --help").out, gfcapps::concat("default of ", GFC_DEFAULT_QP)));
  EXPECT_EQ(must("gfc --version").out, gfcapps::concat("gfc ", gfc_version(), '\n'));
}

}  // namespace

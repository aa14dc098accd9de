#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

#include "command_test.h"
#include "common/text.h"

namespace {

class Depth : public CommandTest {
 protected:
  static gfcapps::Picture depth_map(int shift = 0) {
    gfcapps::Picture map = pattern({.width = 24, .height = 16, .colours = 1, .max_value = 65535}, shift);
    for (size_t i = shift; i < map.samples.size(); i += 7) map.samples[i] = 0;
    return map;
  }

  // One row, in this machine's byte order.
  static std::string pfm(const std::vector<float>& values) {
    std::string bytes(values.size() * sizeof(float), 0);
    std::memcpy(bytes.data(), values.data(), bytes.size());
    return gfcapps::concat("Pf\n", values.size(), " 1\n",
                           std::endian::native == std::endian::little ? "-1.0\n" : "1.0\n", bytes);
  }
};

TEST_F(Depth, IsLosslessByDefaultAndInfoShowsItsUnit) {
  save("in.png", depth_map());
  must("gfc encode in.png -o a.gfc --depth --depth-unit 0.0002 && gfc decode a.gfc -o out.png");
  EXPECT_EQ(load("out.png").samples, depth_map().samples);
  EXPECT_TRUE(says(must("gfc info a.gfc").out, "0.0002 metres per step"));
  EXPECT_EQ(figure("gfc info a.gfc --json", "/frames/0/depth/metres_per_step"), 0.0002);
}

TEST_F(Depth, FloatsComeBackAsFloatsAndSoDoTheirHoles) {
  write("in.pfm", pfm({0.25F, 1.3F, NAN, INFINITY, -INFINITY, 0, 16383.75F}));
  const std::string expected = pfm({0.25F, 1.25F, NAN, INFINITY, -INFINITY, 0, 16383.75F});
  must("gfc encode in.pfm -o a.gfc --depth --depth-step 0.25");
  EXPECT_EQ(must("gfc decode a.gfc -o -").out, expected);
  must("gfc decode a.gfc -o out.tif && gfc encode out.tif -o b.gfc --depth --depth-step 0.25");
  EXPECT_EQ(read("b.gfc"), read("a.gfc"));
  must("gfc decode a.gfc -o steps.png");
  EXPECT_EQ(load("steps.png").samples, (std::vector<uint16_t>{1, 5, 0, 0, 0, 0, 65535}));
}

TEST_F(Depth, APfmFileMayBeBigEndianAndRunsFromTheBottomUp) {
  write("in.pfm", std::string("Pf\n1 2\n1.0\n\x3f\x80\0\0\x40\0\0\0", 19));
  must("gfc encode in.pfm -o a.gfc --depth --depth-step 1 && gfc decode a.gfc -o out.png");
  EXPECT_EQ(load("out.png").samples, (std::vector<uint16_t>{2, 1}));
}

TEST_F(Depth, AFloatBeyondTheWholeStepsOfPngIsAnErrorThere) {
  for (const float value : {16384.0F, -1.0F}) {
    write("in.pfm", pfm({1, value}));
    must("gfc encode in.pfm -o a.gfc --depth --depth-step 0.25");
    expect_refusal("gfc decode a.gfc -o out.png", 1, {"out.png", "x=1", "out of range"});
  }
  write("cut.pfm", pfm({1, 2}).substr(0, 15));
  expect_refusal("gfc encode cut.pfm -o a.gfc --depth --depth-step 1", 1, {"cut.pfm", "truncated"});
}

TEST_F(Depth, APictureKeepsItsDepthBesideIt) {
  save("colour.png", pattern(kSmall));
  save("depth.png", depth_map());
  must("gfc encode colour.png --with-depth depth.png -o a.gfc --qp 30 && gfc decode a.gfc -o c.png --with-depth d.png");
  EXPECT_EQ(load("d.png").samples, depth_map().samples);
  EXPECT_GT(psnr("colour.png c.png"), 30);
  EXPECT_TRUE(says(must("gfc decode a.gfc -o c.png").err, "--with-depth"));
  expect_refusal("gfc decode a.gfc -o e.png --with-depth e.png", 2, {"replace each other"});
}

TEST_F(Depth, ALightFieldKeepsItsDepthUnderItsOwnNamesAndBound) {
  save_grid("views", 2, 2);
  for (int i = 0; i < 4; ++i) save(gfcapps::concat("maps/z", i, ".pgm"), depth_map(i));
  must("gfc encode views --with-depth maps --lossless --depth-max-error 100 -o a.gfc");
  must("gfc decode a.gfc -o out --with-depth z && gfc decode a.gfc --view 1,0 -o one.png --with-depth one.pgm");
  EXPECT_EQ(list("z"), list("maps"));
  EXPECT_EQ(read("one.pgm"), read("z/z2.pgm"));
  EXPECT_EQ(figure("gfc compare --json views out", "/largest_error"), 0);
  EXPECT_NEAR(figure("gfc compare --json maps z", "/largest_error"), 51, 49);
}

TEST_F(Depth, MapsThatDoNotFitAreRefused) {
  save("colour.png", pattern(kSmall));
  save("small.png", pattern({.width = 8, .height = 8, .colours = 1}));
  save_grid("views", 2, 2);
  expect_refusal("gfc encode colour.png -o a.gfc --depth", 1, {"colour.png", "one channel"});

  expect_refusal("gfc encode views -o a.gfc --with-depth small.png", 1, {"small.png", "4 views"});
  expect_refusal("gfc encode small.png -o a.gfc --depth-unit 1", 2, {"needs --depth"});
  must("gfc encode colour.png -o a.gfc");
  expect_refusal("gfc decode a.gfc -o c.png --with-depth d.png", 2, {"a.gfc", "no depth"});
}

// A scene that moves by 3 pixels from view to view, and a noisy estimate of that in quarters of a pixel.
class Synthesis : public CommandTest {
 protected:
  static constexpr gfcapps::PictureFormat kView = {.width = 96, .height = 32};

  Synthesis() {
    save("left.png", pattern(kView, -3));
    save("middle.png", pattern(kView));
    save("right.png", pattern(kView, 3));
    gfcapps::Picture map({.width = kView.width, .height = kView.height, .colours = 1});
    for (size_t i = 0; i < map.samples.size(); ++i) map.samples[i] = i % 500 == 0 ? 0 : 9 + i * i % 251 % 7;
    save("map.png", map);
  }

  double view_psnr(const std::string& map) const {
    must("gfc synthesize " + map + " --views left.png right.png --disparity-scale 4 -o view.png");
    return psnr("middle.png view.png");
  }

  const std::string guided_ = "gfc encode map.png --depth --views left.png middle.png right.png --disparity-scale 4 ";
};

TEST_F(Synthesis, RendersTheMeanOfTheShiftedViews) {
  write("l.pgm", "P2 4 1 255 0 40 80 200");
  write("r.pgm", "P2 4 1 255 10 20 60 100");
  write("d.pgm", "P2 4 1 255 0 1 4 9");
  must("gfc synthesize d.pgm --views l.pgm r.pgm --disparity-scale 2 -o m.pgm");
  EXPECT_EQ(load("m.pgm").samples, (std::vector<uint16_t>{5, 38, 105, 105}));
}

TEST_F(Synthesis, AGuidedMapIsSmallerGivesAsGoodAViewAndKeepsItsHoles) {
  must("gfc encode map.png --depth --qp 10 -o plain.gfc");
  for (const char* options : {"--qp 22", "--qp 22 --effort 9", "--qp 10 --dont-care 6"}) {
    must(guided_ + options + " -o a.gfc && gfc decode a.gfc -o out.png");
    EXPECT_LT(read("a.gfc").size(), read("plain.gfc").size() * 3 / 4) << options;
    EXPECT_GT(view_psnr("a.gfc"), view_psnr("plain.gfc") - 0.5) << options;
    const auto both_or_neither = [](int a, int b) { return (a == 0) == (b == 0); };
    EXPECT_TRUE(std::ranges::equal(load("out.png").samples, load("map.png").samples, both_or_neither));
  }
}

TEST_F(Synthesis, TheFileKnowsItsScaleAndInfoWarns) {
  must(guided_ + "--qp 30 -o a.gfc --threads 1 && " + guided_ + "--qp 30 -o b.gfc --threads 3");
  EXPECT_EQ(read("a.gfc"), read("b.gfc"));
  EXPECT_TRUE(says(must("gfc info a.gfc").out, "not for measuring"));
  must("gfc synthesize a.gfc --views left.png right.png -o own.png");
  EXPECT_EQ(view_psnr("a.gfc"), psnr("middle.png own.png"));
}

TEST_F(Synthesis, WrongCallsAreRefused) {
  save("small.png", pattern(kSmall));
  expect_refusal(guided_ + "-o a.gfc", 2, {"--qp"});
  expect_refusal("gfc synthesize map.png --views left.png right.png -o a.png", 2, {"--disparity-scale"});
  expect_refusal("gfc synthesize map.png --views left.png small.png --disparity-scale 4 -o a.png", 1, {"small.png"});
  expect_refusal("gfc synthesize map.png --views left.png right.png --disparity-scale 4 -o left.png", 2, {"left.png"});
}

}  // namespace

#include <cmath>

#include "command_test.h"

namespace {

using Compare = CommandTest;

double decibels(double peak, double error) { return 20 * std::log10(peak / error); }

TEST_F(Compare, WeighsBt709ChannelsSixOneOne) {
  write("a.ppm", "P3 1 1 255 100 100 100");
  write("b.ppm", "P3 1 1 255 110 100 100");
  const double expected = (6 * decibels(255, 2.126) + decibels(255, 1.14572) + decibels(255, 5)) / 8;
  EXPECT_NEAR(psnr("a.ppm b.ppm"), expected, 1e-4);
  EXPECT_EQ(psnr("a.ppm a.ppm"), 100);
  EXPECT_TRUE(says(must("gfc compare a.ppm b.ppm").out, "largest error  10\n"));
}

TEST_F(Compare, AlphaCountsOnlyInTheLargestError) {
  const std::string header = "P7\nWIDTH 1\nHEIGHT 1\nDEPTH 2\nMAXVAL 255\nENDHDR\n";
  write("a.pam", header + "aa");
  write("b.pam", header + "ah");
  EXPECT_EQ(psnr("a.pam b.pam"), 100);
  EXPECT_EQ(figure("gfc compare a.pam b.pam --json", "/largest_error"), 7);
}

TEST_F(Compare, TakesTheMeanOverViewsAndDrawsTheGrid) {
  for (const char* name : {"a/0_0.pgm", "a/0_1.pgm", "a/1_1.pgm", "b/0_0.pgm"}) write(name, "P2 1 1 1000 500");
  write("b/0_1.pgm", "P2 1 1 1000 510");
  write("b/1_1.pgm", "P2 1 1 1000 400");
  EXPECT_NEAR(psnr("a b"), (100 + 40 + 20) / 3.0, 1e-9);
  const std::string text = must("gfc compare a b").out;
  EXPECT_TRUE(says(text, "(1,1) at 20.00 dB"));
  EXPECT_TRUE(says(text, "     0 100.0  40.0\n     1     -  20.0\n"));
}

TEST_F(Compare, ReadsGfcFilesOnEitherSide) {
  save_grid("views", 2, 2);
  must("gfc encode views -o a.gfc && gfc encode views -o b.gfc --qp 30");
  must("gfc decode a.gfc -o a && gfc decode b.gfc -o b");
  EXPECT_EQ(psnr("views a.gfc"), psnr("views a"));
  EXPECT_EQ(psnr("a.gfc views"), psnr("views a"));
  EXPECT_EQ(psnr("a.gfc b.gfc"), psnr("a b"));
}

TEST_F(Compare, RefusesUnlikeThings) {
  save("small.png", pattern({8, 8}));
  save_grid("a", 2, 2);
  save_grid("b", 2, 2);
  must("rm b/view_00_01.png");
  expect_refusal("gfc compare small.png a/view_00_00.png", 1, {"8x8", "24x16"});
  expect_refusal("gfc compare a small.png", 1, {"2x2 views", "1x1 views"});
  expect_refusal("gfc compare a b", 1, {"gaps differ", "(0,1)"});
}

}  // namespace

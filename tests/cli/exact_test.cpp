#include "command_test.h"

namespace {

using Exact = CommandTest;

TEST_F(Exact, LosslessReturnsColourUnderZeroAlpha) {
  for (const int max_value : {1, 255, 1000, 65535}) {
    gfcapps::Picture picture = pattern({.width = 24, .height = 16, .has_alpha = true, .max_value = max_value});
    for (size_t alpha = 3; alpha < picture.samples.size(); alpha += 8) picture.samples[alpha] = 0;
    save("in.pam", picture);
    EXPECT_TRUE(says(must("gfc encode in.pam -o a.gfc --lossless && gfc decode a.gfc -o out.pam").err, "lossless"));
    EXPECT_EQ(read("out.pam"), read("in.pam")) << max_value;
  }
}

TEST_F(Exact, ALightFieldKeepsTheBoundAndInfoStatesIt) {
  save_grid("views", 2, 3);
  must("gfc encode views -o a.gfc --max-error 2");
  EXPECT_EQ(figure("gfc compare --json views a.gfc", "/largest_error"), 2);
  EXPECT_EQ(figure("gfc info --json a.gfc", "/frames/0/max_error"), 2);
  const std::string info = must("gfc info a.gfc").out;
  EXPECT_TRUE(says(info, "exact, errors up to 2"));
  EXPECT_TRUE(says(info, "exact tools"));
}

TEST_F(Exact, ContradictoryTargetsAreRefused) {
  save("in.png", pattern(kSmall));
  expect_refusal("gfc encode in.png -o a.gfc --lossless --qp 20", 2, {"--lossless", "--qp"});
  expect_refusal("gfc encode in.png -o a.gfc --max-error -1", 2, {"--max-error"});
  expect_refusal("gfc encode in.png -o a.gfc --max-error 1 --mode predictive", 2, {"no bound"});
}

TEST_F(Exact, TiffReturnsEverySample) {
  for (const gfcapps::PictureFormat& format :
       {kSmall, {24, 16, 3, true, 65535}, {24, 16, 1, true, 255}, {24, 16, 1, false, 65535}}) {
    save("in.tif", pattern(format));
    must("gfc encode in.tif -o a.gfc --lossless && gfc decode a.gfc --format tiff -o - > out.tif");
    EXPECT_EQ(load("out.tif").samples, pattern(format).samples);
  }
  write("cut.tif", read("in.tif").substr(0, 300));
  expect_refusal("gfc encode cut.tif -o b.gfc", 1, {"cut.tif", "truncated"});
}

}  // namespace

#include "command_test.h"

namespace {

using Pictures = CommandTest;

TEST_F(Pictures, KeepTheirSizeChannelsAndDepth) {
  const gfcapps::PictureFormat formats[] = {
      {33, 17, 3, false, 255},   {7, 9, 1, false, 255},  {9, 7, 1, true, 255},
      {20, 12, 3, true, 65535},  {1, 1, 3, false, 255},  {1, 300, 1, false, 65535},
      {300, 1, 3, false, 65535}, {19, 11, 1, false, 15}, {19, 11, 1, false, 1}};
  for (const gfcapps::PictureFormat& format : formats) {
    SCOPED_TRACE(describe(format));
    save("in.png", pattern(format));
    must("gfc encode in.png -o a.gfc --qp 4 && gfc decode a.gfc -o out.png");
    EXPECT_EQ(load("out.png").format, format);
    EXPECT_GT(psnr("in.png out.png"), 45);
    EXPECT_LE(figure("gfc compare in.png out.png --json", "/largest_error"), format.max_value / 50);
  }
}

TEST_F(Pictures, HardEdgesSurviveTheFinestSteps) {
  gfcapps::Picture picture({32, 32, 1});
  for (size_t i = 0; i < picture.samples.size(); ++i) picture.samples[i] = (i % 32) * (i / 32) > 200 ? 255 : 0;
  save("in.png", picture);
  for (const std::string qp : {"0", "2", "4", "8"}) {
    must("gfc encode in.png -o a.gfc --qp " + qp);
    EXPECT_GT(psnr("in.png a.gfc"), 50) << qp;
  }
}

TEST_F(Pictures, OnePixelTakesUnder64Bytes) {
  save("in.png", pattern({1, 1}));
  must("gfc encode in.png -o a.gfc");
  EXPECT_LT(read("a.gfc").size(), 64U);
}

TEST_F(Pictures, FormatIsFoundFromTheContent) {
  save("in.ppm", pattern(kSmall));
  must("cp in.ppm wrong.png && gfc encode in.ppm -o a.gfc && gfc encode wrong.png -o b.gfc");
  EXPECT_EQ(read("a.gfc"), read("b.gfc"));
}

TEST_F(Pictures, OutputFormatFollowsTheNameOrTheOption) {
  save("in.png", pattern(kSmall));
  must("gfc encode in.png -o a.gfc");
  for (const auto& [output, start] :
       {std::pair("x.PNG", "\x89PNG"), {"x.ppm", "P6"}, {"x.pam", "P7"}, {"x", "\x89PNG"}}) {
    must(std::string("gfc decode a.gfc -o ") + output);
    EXPECT_TRUE(read(output).starts_with(start)) << output;
  }
  must("gfc decode a.gfc -o x.dat --format pnm");
  EXPECT_EQ(read("x.dat"), read("x.ppm"));
  expect_refusal("gfc decode a.gfc -o y.jpg", 2, {"y.jpg", "--format"});
  expect_refusal("gfc decode a.gfc -o y.png --format pnm", 2, {"contradicts"});
}

TEST_F(Pictures, GoThroughPipes) {
  save("in.png", pattern({200, 150}));
  must("gfc encode in.png -o a.gfc && gfc decode a.gfc -o out.png");
  EXPECT_EQ(must("cat in.png | gfc encode - -o -").out, read("a.gfc"));
  EXPECT_EQ(must("cat a.gfc | gfc decode - -o -").out, read("out.png"));
  EXPECT_EQ(must("gfc decode - -o - <a.gfc").out, read("out.png"));
}

TEST_F(Pictures, NamesMayHaveSpacesAccentsAndALeadingDash) {
  save("-é b.png", pattern(kSmall));
  must("gfc encode -o 'ü c.gfc' -- '-é b.png'");
  EXPECT_GT(psnr("-- '-é b.png' 'ü c.gfc'"), 35);
}

}  // namespace

// The vq mode, gfc render and gfc web. tests/web runs the page.
#include "command_test.h"

namespace {

using RenderTest = CommandTest;

TEST_F(RenderTest, TheVqModeTakesItsOptions) {
  save_grid("views", 3, 3);
  EXPECT_TRUE(says(must("gfc encode views -o a.gfc --mode vq").err, "object pixels"));
  must("gfc encode views -o b.gfc --mos 0.7 --dictionaries 4 --background auto");
  EXPECT_EQ(read("a.gfc"), read("b.gfc"));
  EXPECT_TRUE(says(must("gfc info a.gfc").out, "index width"));
  must("gfc encode views -o c.gfc --mode vq --psnr 100 --dictionaries 9 --background 1,2,3");
  EXPECT_EQ(figure("gfc info --json c.gfc", "/frames/0/access/views"), 1);
  EXPECT_GT(figure("gfc info --json c.gfc", "/frames/0/statistics/bytes/masks"), 0);
  EXPECT_EQ(psnr("views c.gfc"), 100);

  expect_refusal("gfc encode views -o x.gfc --mode vq --qp 20", 2, {"--mos or --psnr"});
  expect_refusal("gfc encode views -o x.gfc --mos 0.5 --mode predictive", 2, {"vq"});
  expect_refusal("gfc encode views -o x.gfc --mos 2", 2, {"from 0 to 1"});
  expect_refusal("gfc encode views -o x.gfc --background none", 2, {"--mode vq"});
  expect_refusal("gfc encode views -o x.gfc --mode vq --background 1,2", 2, {"R,G,B"});
  expect_refusal("gfc encode views -o x.gfc --mode vq --background 300", 2, {"largest sample"});
}

TEST_F(RenderTest, AWholeViewpointIsTheDecodedViewInEveryMode) {
  save_grid("north", 2, 3);
  must("render_sample south --grid 2x3 --size 24x16");
  for (const std::string mode : {"predictive", "exact", "superray", "superray-joint", "vq"}) {
    must("gfc encode north south -o a.gfc --mode " + mode);
    must("gfc decode a.gfc --slab 1 --view 1,2 -o decoded.png");
    must("gfc render a.gfc --slab 1 --at 1,2 --focus -3 -o rendered.png");
    EXPECT_EQ(load("rendered.png").samples, load("decoded.png").samples) << mode;
  }
}

TEST_F(RenderTest, YuvIsConvertedAsInDecoding) {
  gfcpp::Description description;
  for (const auto& [property, value] : {std::pair<gfc_property, int>(GFC_WIDTH, 23),
                                        {GFC_HEIGHT, 15},
                                        {GFC_COLUMNS, 2},
                                        {GFC_COLOUR_MODEL, GFC_YUV},
                                        {GFC_CHROMA_SHIFT_X, 1},
                                        {GFC_CHROMA_SHIFT_Y, 1}})
    description.set(property, value);
  write("a.gfc", encode_unit(description, [](uint32_t position, gfcpp::PulledView view) {
          const gfcapps::Picture picture = pattern(kSmall, static_cast<int>(position));
          for (int c = 0; c < 3; ++c) view.set_channel(c, &picture.samples[c], 3, 3 * kSmall.width);
        }));
  must("gfc decode a.gfc --view 0,1 -o decoded.png && gfc render a.gfc --at 0,1 -o rendered.png");
  EXPECT_EQ(load("rendered.png").samples, load("decoded.png").samples);
  EXPECT_TRUE(says(must("gfc web a.gfc -o a.html").err, "converted"));
}

TEST_F(RenderTest, AFractionalViewpointComesCloseToTheViewThatWasLeftOut) {
  must("render_sample dense --grid 3x3 --size 160x140 --baseline 0.5");
  must("render_sample sparse --grid 2x2 --size 160x140 --baseline 1");
  must("gfc encode sparse -o a.gfc --lossless --effort 1");
  must("gfc render a.gfc --at 0.5,0.5 -o between.png --threads 1 && gfc render a.gfc -o middle.png --threads 2");
  EXPECT_GT(psnr("between.png dense/view_01_01.png"), psnr("sparse/view_00_00.png dense/view_01_01.png") + 3);
  EXPECT_EQ(load("between.png").samples, load("middle.png").samples);
  must("gfc render a.gfc --at 0,0 --aperture 2 --focus 5 -o blurred.png");
  EXPECT_LT(psnr("blurred.png sparse/view_00_00.png"), 35);
}

TEST_F(RenderTest, RefusesWhatIsNotThere) {
  save_grid("views", 2, 3);
  must("gfc encode views -o a.gfc --mode vq && cat a.gfc a.gfc > two.gfc");
  write("cut.gfc", read("a.gfc").substr(0, read("a.gfc").size() - 1));
  expect_refusal("gfc render a.gfc -o x.png --at 1.5,0", 2, {"a.gfc", "0,0 to 1,2"});
  expect_refusal("gfc render a.gfc -o x.png --at 1", 2, {"ROW,COL"});
  expect_refusal("gfc render a.gfc -o x.png --aperture -1", 2, {"--aperture"});
  expect_refusal("gfc render a.gfc -o x.png --focus nan", 2, {"--focus"});
  expect_refusal("gfc render a.gfc -o x.png --slab 1", 2, {"no slab 1"});
  expect_refusal("gfc web a.gfc -o x.html --psnr 40", 2, {"as it is"});
  expect_refusal("gfc web a.gfc -o a.gfc", 2, {"a.gfc"});
  for (const std::string command : {"gfc render -o x.png ", "gfc web -o x.html "}) {
    expect_refusal(command + "two.gfc", 2, {"--frame"});
    expect_refusal(command + "cut.gfc", 1, {"cut.gfc", "truncated"});
    must(command + "two.gfc --frame 1");
    must(command + "- < a.gfc");
  }
}

}  // namespace

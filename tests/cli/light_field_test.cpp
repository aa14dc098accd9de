#include "command_test.h"

namespace {

using LightFields = CommandTest;

TEST_F(LightFields, TheRenderedSampleRoundTripsAndGainsFromItsViews) {
  must("render_sample views --grid 3x4 --size 64x48");
  EXPECT_TRUE(says(must("gfc encode views -o a.gfc --qp 22").err, "3x4 views of 64x48"));
  must("gfc decode a.gfc -o out && gfc encode views/view_01_01.png -o one.gfc --qp 22");
  EXPECT_EQ(list("out"), list("views"));
  EXPECT_GT(psnr("views out"), 33);
  EXPECT_LT(read("a.gfc").size(), 9 * read("one.gfc").size());
}

TEST_F(LightFields, GapsAreKeptAndReported) {
  save_grid("views", 3, 3);
  must("rm views/view_00_00.png views/view_01_01.png");
  EXPECT_TRUE(says(must("gfc encode views -o a.gfc").err, "2 gaps in 3x3 views: (0,0), (1,1)"));
  must("gfc decode a.gfc -o out");
  EXPECT_EQ(list("out"), list("views"));
  EXPECT_GT(psnr("views out"), 35);
  expect_refusal("gfc decode a.gfc --view 1,1 -o v.png", 2, {"gap at view (1,1)"});
}

TEST_F(LightFields, OneViewEqualsThatOfAFullDecode) {
  save_grid("views", 3, 4);
  must("gfc encode views -o a.gfc && gfc decode a.gfc -o out && gfc decode a.gfc --view 2,1 -o one.png");
  EXPECT_EQ(read("one.png"), read("out/view_02_01.png"));
  EXPECT_EQ(must("cat a.gfc | gfc decode - --view 2,1 -o -").out, read("one.png"));
  EXPECT_TRUE(says(must("gfc verify a.gfc --view 2,1").err, "1 view intact"));
  expect_refusal("gfc decode a.gfc --view 3,0 -o v.png", 2, {"no view 3,0"});
  expect_refusal("gfc decode a.gfc -o all.png", 2, {"12 views", "--view"});
}

TEST_F(LightFields, BytesDoNotDependOnThreads) {
  save_grid("views", 3, 3);
  must("gfc encode views -o a.gfc --threads 1 && gfc encode views -o b.gfc --threads 3");
  EXPECT_EQ(read("a.gfc"), read("b.gfc"));
  must("gfc decode a.gfc -o one --threads 1 && cat a.gfc | gfc decode - -o three --threads 3");
  EXPECT_EQ(psnr("one three"), 100);
}

TEST_F(LightFields, ThreadsReadAndWriteViewsAndTheirDepth) {
  save_grid("views", 4, 4);
  for (const std::string& name : list("views")) save("depth/" + name, pattern({24, 16, 1, false, 65535}, name[9]));
  // With the grid given no view is read beforehand, so that all are left to the threads.
  const std::string encode = "gfc encode views --with-depth depth --grid 4x4 --order row-col --lossless --threads 4";
  must(encode + " -o a.gfc && gfc decode a.gfc -o out --with-depth maps --threads 4");
  EXPECT_EQ(list("out"), list("views"));
  for (const std::string& name : list("views")) {
    EXPECT_EQ(load("out/" + name).samples, load("views/" + name).samples);
    EXPECT_EQ(load("maps/" + name).samples, load("depth/" + name).samples);
  }

  // A failure on one thread ends the others, and leaves nothing.
  write("cut.gfc", read("a.gfc").substr(0, read("a.gfc").size() - 1));
  expect_refusal("gfc decode cut.gfc -o none --threads 4", 1, {"cut.gfc", "truncated"});
  std::string view = read("views/view_02_01.png");
  view[view.size() / 2] ^= 1;
  write("views/view_02_01.png", view);
  expect_refusal(encode + " -o b.gfc", 1, {"view_02_01.png", "checksum"});
}

TEST_F(LightFields, AStrayFileThatStretchesTheGridIsNamed) {
  save_grid("views", 3, 3);
  save_views("views", {"view_99_99.png"});
  expect_refusal("gfc encode views -o a.gfc", 1, {"view_99_99.png", "10000 views", "--max-views"});
  expect_refusal("gfc encode views -o a.gfc --grid 3x3", 2, {"view_99_99.png", "do not fit"});
  must("mv views/view_99_99.png views/view_01_999.png");
  expect_refusal("gfc encode views -o a.gfc", 1, {"view_01_999.png", "3x1000"});
  save_views("frames", {"0.png", "1.png", "2.png", "3.png", "9999.png"});
  expect_refusal("gfc encode frames -o a.gfc", 1, {"9999.png", "10000 views"});
  expect_refusal("gfc encode frames -o a.gfc --grid 2x2", 2, {"9999.png", "10000 places"});
}

TEST_F(LightFields, SeveralFoldersAreSlabs) {
  save_grid("north", 2, 2);
  save_views("south", {"s_1_1.png", "s_1_2.png", "s_2_2.png"});
  must("gfc encode north south/ -o a.gfc && gfc decode a.gfc -o out && gfc decode a.gfc --slab 1 -o second");
  EXPECT_EQ(list("out/north"), list("north"));
  EXPECT_EQ(list("out/south"), list("south"));
  EXPECT_EQ(list("second"), list("south"));
  EXPECT_GT(psnr("a.gfc ."), 35);
  EXPECT_EQ(must("gfc decode a.gfc --slab 1 --view 0,1 -o -").out, read("out/south/s_1_2.png"));
  expect_refusal("gfc decode a.gfc --view 0,1 -o v.png", 2, {"--slab"});
  expect_refusal("gfc decode a.gfc --slab 2 -o x", 2, {"no slab 2"});
  save_grid("wide", 2, 3);
  expect_refusal("gfc encode north wide -o b.gfc", 1, {"wide", "2x3", "2x2"});
}

TEST_F(LightFields, AViewOfAnotherSizeOrDepthIsNamed) {
  save_grid("views", 2, 2);
  save("views/view_00_00.png", pattern({25, 16}));
  expect_refusal("gfc encode views -o a.gfc", 1, {"views/view_00_00.png", "25x16", "24x16"});
  save("views/view_00_00.png", pattern({24, 16, 3, false, 65535}));
  expect_refusal("gfc encode views -o a.gfc", 1, {"views/view_00_00.png", "16-bit"});
}

TEST_F(LightFields, ABrokenViewIsAnErrorNotAGap) {
  save_grid("views", 2, 2);
  write("views/view_01_01.png", "");
  expect_refusal("gfc encode views -o a.gfc", 1, {"views/view_01_01.png", "empty"});
  write("views/view_01_01.png", read("views/view_00_00.png").substr(0, 200));
  expect_refusal("gfc encode views -o a.gfc", 1, {"views/view_01_01.png", "truncated"});
}

}  // namespace

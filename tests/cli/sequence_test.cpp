#include "command_test.h"

namespace {

// A picture, a light field and a picture of another kind.
class Sequences : public CommandTest {
 protected:
  void SetUp() override {
    save("first.png", pattern(kSmall));
    save_grid("views", 1, 2);
    save("last.png", pattern({9, 9, 1}));
    must("for input in first.png views last.png; do gfc encode $input -o - || exit; done >a.gfc");
  }
};

TEST_F(Sequences, DecodeIntoAFolder) {
  must("cat a.gfc | gfc decode - -o out");
  EXPECT_EQ(list("out"), (Names{"frame_0000.png", "frame_0001", "frame_0001/view_00_00.png",
                                "frame_0001/view_00_01.png", "frame_0002.png"}));
  EXPECT_GT(psnr("last.png out/frame_0002.png"), 35);
  expect_refusal("gfc decode a.gfc -o out.png", 2, {"several frames", "--frame"});
}

TEST_F(Sequences, OneFrameCanBeChosen) {
  must("gfc decode a.gfc --frame 2 -o out.png && gfc decode a.gfc --frame 1 -o out");
  EXPECT_GT(psnr("last.png out.png"), 35);
  EXPECT_EQ(list("out"), list("views"));
  EXPECT_EQ(psnr("a.gfc out --frame 1"), 100);
  expect_refusal("gfc decode a.gfc --frame 3 -o x.png", 2, {"3 frames"});
  expect_refusal("gfc compare a.gfc first.png", 2, {"--frame"});
}

TEST_F(Sequences, InfoAndVerifyCoverEveryFrame) {
  EXPECT_EQ(figure("gfc info a.gfc --json", "/frames/2/width"), 9);
  EXPECT_TRUE(says(must("gfc verify a.gfc").err, "4 views in 3 frames"));
  must("truncate -s -1 a.gfc");
  expect_refusal("gfc verify a.gfc", 1, {"a.gfc, frame 2"});
}

TEST_F(Sequences, SalvagingFindsTheFramesBehindADamagedOne) {
  std::string bytes = read("a.gfc");
  bytes[8] ^= 1;
  write("a.gfc", bytes);
  EXPECT_TRUE(says(must("gfc decode a.gfc -o out --salvage").err, "lost"));
  EXPECT_GT(psnr("last.png out/frame_0002.png"), 35);
  EXPECT_GT(psnr("views out/frame_0001"), 35);
}

}  // namespace

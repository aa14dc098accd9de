#include "command_test.h"

namespace {

class SuperRayCommands : public CommandTest {
 protected:
  void SetUp() override {
    save_grid("views", 2, 3);
    must("gfc encode views -o a.gfc --mode superray --qp 4");
  }
};

TEST_F(SuperRayCommands, BothModesRoundTripAndAreNamed) {
  must("gfc encode views -o b.gfc --mode superray-joint --psnr 50");
  EXPECT_GT(psnr("views a.gfc"), 52);
  EXPECT_GE(psnr("views b.gfc"), 50);
  EXPECT_TRUE(says(must("gfc info a.gfc").out, "superray\n"));
  EXPECT_TRUE(says(must("gfc info b.gfc").out, "superray-joint\n"));
}

TEST_F(SuperRayCommands, InfoDrawsBordersOverTheView) {
  must("gfc info a.gfc --draw-super-rays rays.png --view 0,2 && gfc decode a.gfc --view 0,2 -o view.png");
  const gfcapps::Picture drawing = load("rays.png");
  const gfcapps::Picture view = load("view.png");
  ASSERT_EQ(drawing.format.width, 4 * view.format.width);
  ASSERT_EQ(drawing.format.height, 4 * view.format.height);
  const auto pixel = [](const gfcapps::Picture& picture, int x, int y) {
    return std::vector<int>(&picture.row(y)[3 * x], &picture.row(y)[3 * x + 3]);
  };
  size_t border = 0;
  for (int y = 0; y < drawing.format.height; ++y) {
    for (int x = 0; x < drawing.format.width; ++x) {
      if (pixel(drawing, x, y) == pixel(view, x / 4, y / 4)) continue;
      ASSERT_EQ(pixel(drawing, x, y), (std::vector{255, 255, 0}));
      ++border;
    }
  }
  EXPECT_GT(border, drawing.format.pixels() / 50);
  EXPECT_LT(border, drawing.format.pixels() / 5);
}

TEST_F(SuperRayCommands, WrongCallsAreRefused) {
  must("gfc encode views -o plain.gfc --mode predictive");
  expect_refusal("gfc info plain.gfc --draw-super-rays rays.png", 2, {"plain.gfc", "no super-rays", "predictive"});
  expect_refusal("gfc info a.gfc --draw-super-rays rays.png --view 2,0", 2, {"no view 2,0"});
  expect_refusal("gfc info a.gfc --draw-super-rays a.gfc", 2, {"a.gfc"});
  expect_refusal("gfc info a.gfc --view 0,0", 2, {"--draw-super-rays"});
  expect_refusal("gfc encode views -o b.gfc --mode superray --lossless", 2, {"--lossless", "bound"});
  expect_refusal("gfc encode views -o b.gfc --mode superray-joint --even-quality", 2, {"--even-quality"});
}

}  // namespace

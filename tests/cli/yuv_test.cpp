#include <array>

#include "command_test.h"
#include "common/text.h"

namespace {

struct Coding {
  int matrix;
  int range;
  int max_value;
  std::array<uint16_t, 3> yuv;
};

constexpr int kWidth = 17;
constexpr int kHeight = 9;

gfcpp::Description yuv420(const Coding& coding) {
  gfcpp::Description description;
  description.set(GFC_WIDTH, kWidth);
  description.set(GFC_HEIGHT, kHeight);
  description.set(GFC_COLOUR_MODEL, GFC_YUV);
  description.set(GFC_CHROMA_SHIFT_X, 1);
  description.set(GFC_CHROMA_SHIFT_Y, 1);
  description.set(GFC_MAX_VALUE, coding.max_value);
  description.set(GFC_MATRIX, coding.matrix);
  description.set(GFC_RANGE, coding.range);
  return description;
}

std::string flat_picture(const Coding& coding) {
  return encode_unit(yuv420(coding), [&](uint32_t, gfcpp::PulledView view) {
    for (int channel = 0; channel < 3; ++channel) view.set_channel(channel, &coding.yuv[channel], 0, 0);
  });
}

using Yuv = CommandTest;

// The red of 75% colour bars, as the standards tabulate it.
TEST_F(Yuv, FollowsTheMatrixAndRange) {
  const Coding reds[] = {{6, 1, 255, {65, 100, 212}},   {2, 0, 255, {65, 100, 212}}, {1, 1, 255, {51, 109, 212}},
                         {1, 1, 1023, {204, 435, 848}}, {5, 2, 255, {57, 96, 224}},  {9, 1, 1023, {237, 418, 848}},
                         {8, 2, 255, {48, 80, 224}},    {0, 2, 255, {0, 0, 191}}};
  for (const Coding& red : reds) {
    SCOPED_TRACE(red.matrix);
    write("a.gfc", flat_picture(red));
    must("gfc decode a.gfc -o out.ppm");
    const gfcapps::Picture picture = load("out.ppm");
    ASSERT_EQ(picture.format, (gfcapps::PictureFormat{kWidth, kHeight, 3, false, red.max_value}));
    for (size_t i = 0; i < picture.samples.size(); ++i) {
      ASSERT_NEAR(picture.samples[i], i % 3 == 0 ? 0.75 * red.max_value : 0, 2.5) << i;
    }
  }
  EXPECT_TRUE(says(must("gfc info a.gfc").out, "YUV 4:2:0"));
}

TEST_F(Yuv, ChromaIsInterpolatedFromWhereItLies) {
  const Coding grey = {1, 2, 255, {128, 128, 128}};
  const uint16_t ramp[] = {96, 104, 112, 120, 128, 136, 144, 152, 160};
  for (const auto& [position, siting] : {std::pair(1, 0.0), {2, 0.5}}) {
    gfcpp::Description description = yuv420(grey);
    description.set(GFC_CHROMA_POSITION, position);
    write("a.gfc", encode_unit(description, [&](uint32_t, gfcpp::PulledView view) {
            view.set_channel(0, grey.yuv.data(), 0, 0);
            view.set_channel(1, ramp, 1, 0);
            view.set_channel(2, grey.yuv.data(), 0, 0);
          }));
    must("gfc decode a.gfc -o out.png");
    const gfcapps::Picture picture = load("out.png");
    for (int x = 1; x < kWidth; ++x) {
      EXPECT_NEAR(picture.row(4)[3 * x + 2], 128 + 1.8556 * (4 * (x - siting) - 32), 2.5) << x;
    }
  }
}

TEST_F(Yuv, ARegionIsAPartOfTheWholeImage) {
  std::array<uint16_t, kWidth * kHeight> noise{};
  for (size_t i = 0; i < noise.size(); ++i) noise[i] = 60 + i * i % 131;
  write("a.gfc", encode_unit(yuv420({1, 2, 255, {}}), [&](uint32_t, gfcpp::PulledView view) {
          for (int channel = 0; channel < 3; ++channel) view.set_channel(channel, noise.data(), 1, kWidth - channel);
        }));
  must("gfc decode a.gfc -o whole.png");
  const gfcapps::Picture whole = load("whole.png");
  for (const int start : {0, 3, 4, 5}) {
    must(gfcapps::concat("gfc decode a.gfc -o part.png --region ", start, ',', start, ",5,4"));
    const gfcapps::Picture part = load("part.png");
    for (int y = 0; y < 4; ++y)
      EXPECT_TRUE(std::equal(part.row(y), part.row(y) + 15, whole.row(start + y) + 3 * start));
  }
}

TEST_F(Yuv, UnknownMatrixIsRefusedNotGuessed) {
  write("a.gfc", flat_picture({14, 1, 255, {65, 100, 212}}));
  expect_refusal("gfc decode a.gfc -o out.png", 1, {"a.gfc", "matrix 14"});
  EXPECT_EQ(run("gfc verify a.gfc").status, 0);
}

}  // namespace

#include <array>

#include "ffmpeg_test.h"

namespace {

using testing::ElementsAre;
using FfmpegPicture = FfmpegTest;

gfcpp::Description one_yuv_pixel(int max_value) {
  gfcpp::Description description;
  description.set(GFC_WIDTH, 1);
  description.set(GFC_HEIGHT, 1);
  description.set(GFC_COLOUR_MODEL, GFC_YUV);
  description.set(GFC_CHROMA_SHIFT_X, 1);
  description.set(GFC_CHROMA_SHIFT_Y, 1);
  description.set(GFC_HAS_ALPHA, 1);
  description.set(GFC_MAX_VALUE, max_value);
  return description;
}

std::string encode_pixel(const gfcpp::Description& description) {
  constexpr std::array<uint16_t, 4> kSamples = {117, 64, 120, 127};
  return encode_unit(description, [&](uint32_t, gfcpp::PulledView view) {
    for (int channel = 0; channel < 4; ++channel) view.set_channel(channel, &kSamples[channel], 0, 0);
  });
}

TEST_F(FfmpegPicture, PngGivesTheSamplesOfTheCommand) {
  for (const int max_value : {255, 65535}) {
    for (const auto& [colours, alpha] : {std::pair(1, false), {1, true}, {3, false}, {3, true}}) {
      const gfcapps::Picture original = pattern({23, 17, colours, alpha, max_value});
      SCOPED_TRACE(gfcapps::describe(original.format));
      save("in.png", original);
      succeed("ffmpeg -i in.png -qp 22 a.gfc; ffmpeg -i a.gfc ours.png");
      must("gfc encode in.png --qp 22 -o b.gfc && gfc decode a.gfc -o a.png && gfc decode b.gfc -o b.png");
      EXPECT_EQ(load("ours.png").format, original.format);
      EXPECT_EQ(load("ours.png").samples, load("a.png").samples);
      EXPECT_EQ(load("ours.png").samples, load("b.png").samples);
    }
  }
}

TEST_F(FfmpegPicture, LonePictureIsTheFileThatTheCommandWrites) {
  save("in.png", pattern(kSmall));
  succeed("ffmpeg -i in.png a.gfc");
  must("gfc encode in.png -o b.gfc");
  EXPECT_EQ(read("a.gfc"), read("b.gfc"));
}

TEST_F(FfmpegPicture, FlippedFrameWithNegativeStridesIsCodedAsShown) {
  succeed("ffmpeg " + source(1) + "-vf vflip a.gfc; ffmpeg " + source(1) + "-vf vflip,copy b.gfc");
  EXPECT_EQ(read("a.gfc"), read("b.gfc"));
}

TEST_F(FfmpegPicture, ColourDescriptionSurvives) {
  gfcpp::Description description = one_yuv_pixel(1023);
  description.set(GFC_RANGE, 1);
  description.set(GFC_MATRIX, 9);
  description.set(GFC_PRIMARIES, 9);
  description.set(GFC_TRANSFER, 16);
  description.set(GFC_CHROMA_POSITION, 3);
  write("a.gfc", encode_pixel(description));
  succeed("ffmpeg -i a.gfc again.gfc");
  EXPECT_THAT(probe("again.gfc", "frame=color_range,color_space,color_primaries,color_transfer,chroma_location"),
              ElementsAre("tv,bt2020nc,bt2020,smpte2084,topleft"));
}

TEST_F(FfmpegPicture, MaximumThatIsNoDepthOfFfmpegIsStretched) {
  struct Case {
    int coded_max;
    int decoded_max;
    const char* pixel_format;
  };
  for (const Case& scaling : {Case{1, 255, "gray"}, {100, 255, "gray"}, {1000, 1023, "gray10le"}}) {
    SCOPED_TRACE(scaling.coded_max);
    save("in.pgm", pattern({24, 16, 1, false, scaling.coded_max}));
    must("gfc encode in.pgm -o a.gfc && gfc decode a.gfc -o coded.pgm");
    EXPECT_THAT(probe("a.gfc", "stream=pix_fmt"), ElementsAre(scaling.pixel_format));

    std::string expected;
    for (const int sample : load("coded.pgm").samples) {
      const int scaled = (sample * scaling.decoded_max + scaling.coded_max / 2) / scaling.coded_max;
      expected.push_back(static_cast<char>(scaled));
      if (scaling.decoded_max > 255) expected.push_back(static_cast<char>(scaled >> 8));
    }
    EXPECT_EQ(succeed("ffmpeg -i a.gfc -f rawvideo -"), expected);
  }
}

TEST_F(FfmpegPicture, YuvOfSevenBitsIsScaledByItsRange) {
  const auto decoded = [&](int range) {
    gfcpp::Description description = one_yuv_pixel(127);
    description.set(GFC_RANGE, range);
    write("a.gfc", encode_pixel(description));
    const std::string samples = succeed("ffmpeg -i a.gfc -f rawvideo -");
    return std::vector<uint8_t>(samples.begin(), samples.end());
  };
  EXPECT_THAT(decoded(1), ElementsAre(234, 128, 240, 255));
  EXPECT_THAT(decoded(2), ElementsAre(235, 128, 240, 255));
}

TEST_F(FfmpegPicture, IsRecognisedByContentAndThroughPipes) {
  succeed("ffmpeg " + source(3) + "a.gfc; cp a.gfc misnamed.png; ffmpeg " + source(3) + "-f gfc - | cat >piped");
  EXPECT_THAT(probe("misnamed.png", "format=format_name"), ElementsAre("gfc"));
  EXPECT_EQ(read("piped"), read("a.gfc"));
  EXPECT_EQ(succeed("cat a.gfc | ffmpeg -i - -f framecrc -"), succeed("ffmpeg -i a.gfc -f framecrc -"));
}

TEST_F(FfmpegPicture, PaletteKeepsItsAlpha) {
  std::string frame = {0, 1, 1, 0};
  frame += std::string("\1\2\3\0\4\5\6\xFF", 8) + std::string(1016, '\xFF');
  write("in.raw", frame);
  succeed("ffmpeg -f rawvideo -s 4x1 -pix_fmt pal8 -i in.raw in.png; ffmpeg -i in.png -lossless 1 a.gfc");
  EXPECT_EQ(succeed("ffmpeg -i a.gfc -f rawvideo -"), std::string("\3\2\1\0\6\5\4\xFF\6\5\4\xFF\3\2\1\0", 16));
}

TEST_F(FfmpegPicture, SampleAboveTheMaximumOfItsFormatIsAnError) {
  write("in.raw", std::string(2, '\4'));
  expect_failure("ffmpeg -f rawvideo -s 1x1 -pix_fmt gray10le -i in.raw a.gfc", "above the maximum of 1023");
}

TEST_F(FfmpegPicture, AttachedDepthIsGivenOnRequest) {
  const gfcapps::Picture map = pattern({.width = 24, .height = 16, .colours = 1, .max_value = 65535});
  save("colour.png", pattern(kSmall));
  save("depth.png", map);
  must("gfc encode colour.png --with-depth depth.png -o a.gfc && gfc encode colour.png -o b.gfc");
  succeed("ffmpeg -attached_depth 1 -i a.gfc out.png");
  EXPECT_EQ(load("out.png").samples, map.samples);
  EXPECT_EQ(checksums("-i a.gfc"), checksums("-i b.gfc"));
  expect_failure("ffmpeg -attached_depth 1 -i b.gfc -f null -", "No depth is attached");
}

}  // namespace

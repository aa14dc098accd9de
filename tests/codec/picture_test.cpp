#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "content.h"

namespace gfc_test {
namespace {

// The decoder must give the very picture that the encoder measured.
void expect_round_trip(const Content& content, double qp, double least_psnr) {
  const Format& f = content.format;
  SCOPED_TRACE(testing::Message() << f.width << "x" << f.height << ", model " << f.model << ", maximum " << f.max_value
                                  << ", shifts " << f.shift_x << f.shift_y << ", alpha " << f.alpha);
  gfcpp::Encoder encoder;
  encoder.set(GFC_ENCODER_QP, qp);
  File file;
  encoder.encode(content.description(), pull_from(content), append_to(file));
  const Views decoded = decode(file);
  EXPECT_NEAR(psnr(content, decoded), encoder.outcome(GFC_OUTCOME_PSNR), 0.001);
  EXPECT_GT(worst_psnr(content, decoded), least_psnr);
}

std::vector<Format> all_samplings(int width, int height, int max_value, bool alpha) {
  return {{width, height, GFC_GREY, max_value, alpha},      {width, height, GFC_RGB, max_value, alpha},
          {width, height, GFC_YUV, max_value, alpha},       {width, height, GFC_YUV, max_value, alpha, 1, 0},
          {width, height, GFC_YUV, max_value, alpha, 0, 1}, {width, height, GFC_YUV, max_value, alpha, 1, 1}};
}

TEST(Picture, RoundTripsEverySamplingAndDepth) {
  for (const int max_value : {1, 100, 255, 256, 1000, 1023, 4095, 65535}) {
    for (const bool alpha : {false, true}) {
      for (const Format& format : all_samplings(19, 13, max_value, alpha)) expect_round_trip(picture(format), 16, 36);
    }
  }
}

TEST(Picture, RoundTripsAwkwardSizes) {
  for (const auto& [width, height] :
       {std::pair(1, 1), {1, 2}, {2, 1}, {3, 3}, {4, 4}, {5, 9}, {1, 70}, {70, 1}, {63, 65}, {129, 7}}) {
    for (const Format& format : all_samplings(width, height, 255, false)) expect_round_trip(picture(format), 16, 34);
  }
}

TEST(Picture, RoundTripsSeveralParts) {
  expect_round_trip(picture({2050, 5, GFC_YUV, 255, true, 1, 1}), 22, 33);
  expect_round_trip(picture({5, 1025, GFC_RGB}), 22, 31);
  // Mostly flat, to be quick; the texture lies where the four parts meet.
  const auto patch = [](int c, double x, double y) { return std::hypot(x - 512, y - 512) < 30 ? scene(c, x, y) : 0.5; };
  expect_round_trip(picture({1025, 1025}, patch), 22, 50);
}

TEST(Picture, CoarserStepsGiveSmallerAndWorsePictures) {
  const Content content = picture({64, 48, GFC_RGB});
  size_t last_size = SIZE_MAX;
  double last_psnr = 100;
  for (const double qp : {0.0, 10.5, 22.0, 34.0, 46.0, 63.0}) {
    const File file = encode(content, {{GFC_ENCODER_QP, qp}});
    const double quality = psnr(content, decode(file));
    EXPECT_LT(file.size(), std::exchange(last_size, file.size())) << qp;
    EXPECT_LT(quality, std::exchange(last_psnr, quality)) << qp;
  }
}

TEST(Picture, ExtremeContentDoesNotOverflow) {
  const Painter checkerboard = [](int, double x, double y) { return std::fmod(x + y, 2); };
  const Painter saturated = [](int c, double x, double y) { return std::round(noise(c, x, y)); };
  for (const Painter& painter : {checkerboard, saturated, Painter(noise)}) {
    for (const Format& format :
         {Format{64, 64}, {64, 64, GFC_GREY, 65535}, {24, 24, GFC_RGB}, {24, 24, GFC_RGB, 65535}}) {
      const Content content = picture(format, painter);
      // Noisy chroma takes a coarser step than the luma.
      const int bound = (format.model == GFC_RGB ? 4 : 3) * format.max_value / 255;
      EXPECT_LE(largest_error(content, decode(encode(content, {{GFC_ENCODER_QP, 0}}))), bound);
    }
  }
}

TEST(Picture, GreyGetsNoColourCast) {
  const Content content = picture({48, 48, GFC_RGB}, [](int, double x, double y) { return scene(0, x, y); });
  const View view = decode(encode(content, {{GFC_ENCODER_QP, 40}}))[0];
  EXPECT_EQ(view[0], view[1]);
  EXPECT_EQ(view[0], view[2]);
}

TEST(Picture, AFlatPictureComesBackExactlyAtAnyQuality) {
  for (int colour = 0; colour < 27; ++colour) {
    const int levels[3] = {colour % 3, colour / 3 % 3, colour / 9};
    const Content content = picture({9, 9, GFC_RGB}, [&](int c, double, double) { return levels[c] / 2.0; });
    EXPECT_EQ(decode(encode(content, {{GFC_ENCODER_QP, 63}})), content.views) << colour;
  }
}

TEST(Picture, AFlatAreaBesideDetailKeepsItsColour) {
  constexpr int kWidth = 128;
  const Content content = picture({kWidth, 64, GFC_RGB},
                                  [](int c, double x, double y) { return x < 40 ? scene(c, x, y) : 0.3 + 0.21 * c; });
  const View view = decode(encode(content))[0];
  for (int c = 0; c < 3; ++c) {
    for (size_t i = 0; i < view[c].size(); ++i) {
      if (i % kWidth < 64) continue;
      ASSERT_NEAR(view[c][i], content.views.at(0)[c][i], 1);
    }
  }
}

TEST(Picture, OpaqueAlphaStaysOpaque) {
  for (const int max_value : {255, 1000, 65535}) {
    const Content content = picture({30, 20, GFC_RGB, max_value, true},
                                    [](int c, double x, double y) { return c == 3 ? 1 : scene(c, x, y); });
    EXPECT_EQ(decode(encode(content, {{GFC_ENCODER_QP, 45}}))[0][3], content.views.at(0)[3]);
  }
}

// A band is a jump between neighbours, where the original has a gentle slope.
TEST(Picture, GradientsShowNoBandingAtTheDefaultQuality) {
  constexpr int kWidth = 192;
  for (const int max_value : {255, 65535}) {
    const Content content =
        picture({kWidth, 96, GFC_GREY, max_value}, [](int, double x, double y) { return 0.3 + (x + y / 3) / 2000; });
    const Views decoded = decode(encode(content));
    const std::vector<uint16_t>& samples = decoded.at(0)[0];
    int jump = 0;
    for (size_t i = kWidth; i < samples.size(); ++i) {
      jump = std::max(jump, std::abs(samples[i] - samples[i - kWidth]));
      if (i % kWidth > 0) jump = std::max(jump, std::abs(samples[i] - samples[i - 1]));
    }
    EXPECT_LE(jump, max_value / 255);
    EXPECT_LE(largest_error(content, decoded), 2 * max_value / 255);
    EXPECT_GT(std::set(samples.begin(), samples.end()).size(), max_value == 255 ? 25U : 500U);
  }
}

// Without grain, a few choices decide the size and quality of so small a picture, and both jump as the step changes.
double grainy_scene(int channel, double x, double y) { return scene(channel, x, y) + 0.15 * noise(channel + 9, x, y); }

TEST(Picture, MeetsAPsnrTarget) {
  for (const auto& [format, target] : {std::pair(Format{64, 64, GFC_RGB}, 36.0), {{80, 64, GFC_GREY, 1023}, 45.0}}) {
    const Content content = picture(format, grainy_scene);
    EXPECT_NEAR(psnr(content, decode(encode(content, {{GFC_ENCODER_PSNR, target}}))), target + 0.05, 0.0501);
  }
}

TEST(Picture, MeetsASizeTarget) {
  const Content content = picture({64, 64, GFC_RGB}, grainy_scene);
  for (const double target : {5.5, 9.0}) {
    const auto bits = static_cast<double>(8 * encode(content, {{GFC_ENCODER_BPP, target}}).size());
    EXPECT_NEAR(bits / (64 * 64) / target, 0.985, 0.01501);
  }
}

TEST(Picture, SaysWhenATargetIsOutOfReach) {
  const Content content = picture({16, 16, GFC_GREY, 65535}, noise);
  for (const Options& options : {Options{{GFC_ENCODER_PSNR, 99}}, Options{{GFC_ENCODER_BPP, 0.01}}}) {
    const Failure failure = failure_of([&] { encode(content, options); });
    EXPECT_EQ(failure.code, GFC_ERROR_UNREACHABLE);
    EXPECT_TRUE(failure.mentions("cannot be reached")) << failure.detail;
  }
}

TEST(Picture, ATargetThatEveryStepMeetsIsNoError) {
  const Content content = picture({16, 16});
  EXPECT_GT(psnr(content, decode(encode(content, {{GFC_ENCODER_PSNR, 1}}))), 1);
  EXPECT_EQ(encode(content, {{GFC_ENCODER_BPP, 100}}), encode(content, {{GFC_ENCODER_QP, 0}}));
}

TEST(Picture, TheTargetThatWasSetLastHolds) {
  const Content content = picture({16, 16});
  EXPECT_EQ(encode(content, {{GFC_ENCODER_PSNR, 50}, {GFC_ENCODER_QP, 30}}), encode(content, {{GFC_ENCODER_QP, 30}}));
}

TEST(Picture, ToolsetsRestrictTheTools) {
  constexpr int kSide = 96;
  const Content content = picture({kSide, kSide});
  for (const gfc_toolset toolset :
       {GFC_TOOLSET_DCT8, GFC_TOOLSET_IP_ADST, GFC_TOOLSET_GWP_GFT, GFC_TOOLSET_IP_GWP_GGFT}) {
    SCOPED_TRACE(toolset);
    const File file = encode(content, {{GFC_ENCODER_QP, 26}, {GFC_ENCODER_TOOLSET, toolset}});
    EXPECT_GT(psnr(content, decode(file)), 33);
    auto figures = statistics_of(file);
    EXPECT_EQ(figures["longer side/8"], kSide * kSide);
    EXPECT_LT(figures["bytes/loop filters"], 2);
    EXPECT_EQ(figures["graph self-loop/at end"], 0);
    const bool predicts_samples = toolset == GFC_TOOLSET_IP_ADST || toolset == GFC_TOOLSET_IP_GWP_GGFT;
    const bool predicts_weights = toolset == GFC_TOOLSET_GWP_GFT || toolset == GFC_TOOLSET_IP_GWP_GGFT;
    EXPECT_EQ(figures["prediction/angular"] > 0, predicts_samples);
    EXPECT_EQ(figures["graph self-loop/unit, at start"] > 0, predicts_samples);
    EXPECT_EQ(figures["graph weights/predicted"] > 0, predicts_weights);
  }
}

TEST(Picture, GraphsCanBeTurnedOff) {
  // Edges that stay in place while their contrast changes, which is what predicted weights are for.
  const Content content = picture({64, 64}, [](int, double x, double y) { return noise(0, x / 5, y / 7); });
  EXPECT_GT(statistics_of(encode(content, {{GFC_ENCODER_MODE, GFC_MODE_PREDICTIVE},
                                           {GFC_ENCODER_EFFORT, 6}}))["graph weights/predicted"],
            0);
  EXPECT_EQ(
      statistics_of(encode(content, {{GFC_ENCODER_GRAPHS, 0}, {GFC_ENCODER_EFFORT, 6}}))["graph weights/predicted"], 0);
}

}  // namespace
}  // namespace gfc_test

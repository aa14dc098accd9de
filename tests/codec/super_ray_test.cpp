// The super-ray modes, through the public API.
#include <gtest/gtest.h>

#include <set>

#include "occlusion.h"

namespace gfc_test {
namespace {

class SuperRays : public testing::TestWithParam<gfc_mode> {
 protected:
  static File encode_with(const Content& content, Options options) {
    options.emplace_back(GFC_ENCODER_MODE, GetParam());
    return encode(content, options);
  }

  static File encode_at(double qp, const Content& content) { return encode_with(content, {{GFC_ENCODER_QP, qp}}); }
  static double worst_at(double qp, const Content& content) {
    return worst_psnr(content, decode(encode_at(qp, content)));
  }
};

INSTANTIATE_TEST_SUITE_P(Modes, SuperRays, testing::Values(GFC_MODE_SUPERRAY, GFC_MODE_SUPERRAY_JOINT));

TEST_P(SuperRays, QualityFollowsTheQpInEveryView) {
  const Content content = occluding_field({32, 24, GFC_GREY, 4095}, {5, 5});
  double finer = 100;
  size_t larger = SIZE_MAX;
  for (const double qp : {0, 10, 20, 30, 40}) {
    const File file = encode_at(qp, content);
    const Views views = decode(file);
    const double quality = psnr(content, views);
    // That of a uniform quantiser with this step.
    EXPECT_GT(quality, 58.9 - (qp - 4) - 1) << qp;
    EXPECT_GT(worst_psnr(content, views), quality - 3) << qp;
    EXPECT_LT(quality, finer - 4) << qp;
    EXPECT_LT(file.size(), larger) << qp;
    finer = quality;
    larger = file.size();
  }
}

TEST_P(SuperRays, TakeEveryFormat) {
  for (const Format& format : {Format{19, 13, GFC_RGB},
                               {19, 13, GFC_RGB, 65535, true},
                               {19, 13, GFC_GREY, 1000, true},
                               {19, 13, GFC_YUV, 1023, false, 1, 1},
                               {19, 13, GFC_YUV, 255, true, 1, 0}}) {
    EXPECT_GT(worst_at(4, occluding_field(format, {2, 3})), 44) << format.model << ' ' << format.max_value;
  }
}

TEST_P(SuperRays, TakeEveryShape) {
  EXPECT_GT(worst_at(4, light_field({20, 14}, {1, 7})), 52) << "a row";
  EXPECT_GT(worst_at(4, light_field({20, 14}, {4, 1})), 52) << "a column";
  EXPECT_GT(worst_at(4, light_field({3, 2}, {3, 3})), 52) << "views smaller than a super-pixel";
  EXPECT_GT(worst_at(4, light_field({1, 1}, {2, 2})), 52) << "views of one pixel";
  EXPECT_GT(worst_at(4, picture({20, 14})), 52) << "a picture";
  EXPECT_GT(worst_at(4, light_field({8, 7}, {11, 10})), 52) << "several panes";
  EXPECT_GT(worst_at(4, light_field({12, 9}, {3, 3, 2, {0, 4, 10}})), 52) << "slabs and gaps";
  EXPECT_GT(worst_at(4, light_field({48, 12}, {1, 5}, {-11, 0})), 52) << "a wide, mirrored baseline";
}

TEST_P(SuperRays, KeepAFlatFieldExactlyAndCheaply) {
  Content content = light_field({40, 30, GFC_RGB}, {3, 3});
  for (auto& [position, view] : content.views)
    view = picture(content.format, [](int, double, double) { return 0.6; }).views[0];
  const File file = encode_at(4, content);
  EXPECT_EQ(largest_error(content, decode(file)), 0);
  EXPECT_LT(file.size(), 400U);
}

TEST_P(SuperRays, KeepNoiseAtLittleMoreThanItsEntropy) {
  Content content = light_field({32, 24}, {3, 3});
  for (auto& [position, view] : content.views) {
    const auto seed = static_cast<int>(position);
    view = picture(content.format, [&](int, double x, double y) { return noise(seed, x, y); }).views[0];
  }
  const File file = encode_at(4, content);
  EXPECT_GT(worst_psnr(content, decode(file)), 54);
  EXPECT_LT(file.size(), 1.3 * 32 * 24 * 9);
}

TEST_P(SuperRays, MeetAPsnrOrASize) {
  const Content content = occluding_field({32, 24, GFC_RGB}, {3, 3});
  EXPECT_NEAR(psnr(content, decode(encode_with(content, {{GFC_ENCODER_PSNR, 48}}))), 48.1, 0.1);
  EXPECT_NEAR(8.0 * encode_with(content, {{GFC_ENCODER_BPP, 3}}).size() / (32 * 24 * 9), 2.95, 0.05);
}

TEST_P(SuperRays, DecodeAtEveryEffort) {
  const Content content = occluding_field({24, 18}, {3, 3});
  for (const double effort : {1, 9})
    EXPECT_GT(worst_psnr(content, decode(encode_with(content, {{GFC_ENCODER_QP, 4}, {GFC_ENCODER_EFFORT, effort}}))),
              52);
}

TEST_P(SuperRays, GiveTheSameBytesOnAnyThreads) {
  const Content content = occluding_field({40, 30}, {3, 3});
  EXPECT_EQ(encode_with(content, {{GFC_ENCODER_THREADS, 1}}), encode_with(content, {{GFC_ENCODER_THREADS, 3}}));
}

TEST_P(SuperRays, DecodeOneViewFromItsPaneAlone) {
  const File file = encode_with(light_field({12, 9}, {4, 4}), {{GFC_ENCODER_ACCESS_BOUND, 4}});
  const Views all = decode(file);
  gfcpp::Decoder decoder = open(file);
  EXPECT_EQ(decoder.coding(GFC_CODING_MODE), GetParam());
  for (const auto& [position, view] : all) {
    Views one;
    decoder.decode_view(position, store_in(one, decoder));
    EXPECT_EQ(one, (Views{{position, view}}));
    EXPECT_EQ(decoder.view_cost(position).views, 4U);
    EXPECT_LT(decoder.view_cost(position).bytes, file.size() / 2);
  }
}

TEST_P(SuperRays, FollowWhatMovesAndWhatStays) {
  const File file = encode_at(10, occluding_field({64, 64}, {3, 3}));
  gfcpp::Decoder decoder = open(file);
  const std::vector<uint32_t> centre = decoder.super_rays(4);
  const std::vector<uint32_t> right = decoder.super_rays(5);
  EXPECT_GT(std::set(centre.begin(), centre.end()).size(), 30U);
  for (int x = 26; x < 38; ++x) {
    EXPECT_EQ(right[32 * 64 + x - 2], centre[32 * 64 + x]) << "the disc, at " << x;
    EXPECT_EQ(right[64 + x], centre[64 + x]) << "the background, at " << x;
  }
}

TEST_P(SuperRays, RefuseBoundsAndDepthMaps) {
  const Content map = depth_maps({8, 8}, {}, 0.2);
  EXPECT_TRUE(failure_of([&] { encode_with(map, {{GFC_ENCODER_MAX_ERROR, 0}}); }).mentions("no bound"));
  EXPECT_TRUE(failure_of([&] {
                encode_as(as_depth(map), map, {{GFC_ENCODER_MODE, GetParam()}, {GFC_ENCODER_QP, 9}});
              }).mentions("holes"));
}

TEST(SuperRayLabels, NeedASuperRayModeAndAView) {
  const Content content = light_field({8, 8}, {1, 2});
  const File predictive = encode(content);
  EXPECT_TRUE(failure_of([&] { open(predictive).super_rays(0); }).mentions("not in a super-ray mode"));
  const File file = encode(content, {{GFC_ENCODER_MODE, GFC_MODE_SUPERRAY}});
  EXPECT_TRUE(failure_of([&] { open(file).super_rays(2); }).mentions("no view"));
}

TEST(JointSuperRays, UseNonSeparableBasesAtOcclusionsAndAreSmaller) {
  const Content content = occluding_field({48, 40}, {5, 5});
  const File separable = encode(content, {{GFC_ENCODER_MODE, GFC_MODE_SUPERRAY}, {GFC_ENCODER_QP, 10}});
  const File joint = encode(content, {{GFC_ENCODER_MODE, GFC_MODE_SUPERRAY_JOINT}, {GFC_ENCODER_QP, 10}});
  EXPECT_EQ(statistics_of(separable)["samples by basis/non-separable"], 0);
  EXPECT_GT(statistics_of(joint)["samples by basis/non-separable"], 200);
  EXPECT_LT(joint.size(), separable.size());
  EXPECT_GT(psnr(content, decode(joint)), psnr(content, decode(separable)) - 0.1);
}

}  // namespace
}  // namespace gfc_test

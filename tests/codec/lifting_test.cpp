#include "tools/views/enc/lifting.h"

#include <gtest/gtest.h>

#include <cmath>

#include "content.h"
#include "tools/block/enc/chroma_balance.h"

namespace gfc {
namespace {

constexpr int kSide = 32;

ImageFormat format_of(gfc_colour_model model) {
  ImageFormat format;
  format.width = format.height = kSide;
  format.colour_model = model;
  format.max_value = 255;
  return format;
}

SamplePlane plane_of(const std::function<double(int x, int y)>& paint) {
  SamplePlane plane = blank_plane(format_of(GFC_GREY), 0);
  for (int y = 0; y < kSide; ++y) {
    for (int x = 0; x < kSide; ++x) plane[y][x] = static_cast<Sample>(paint(x, y));
  }
  plane.extend_edges();
  return plane;
}

SamplePlane noise_plane(int seed, double range) {
  return plane_of([&](int x, int y) { return range * (gfc_test::noise(seed, x, y) - 0.5); });
}

// From one reference.
ViewPrediction prediction_by(int dx, int dy, const std::array<int, 9>& taps = {0, 0, 0, 0, 1 << kViewFilterBits}) {
  Warp warp(kSide, {}, false);
  warp.add({{0, 0, kSide, kSide}, 2 * dx, 2 * dy});
  return {{warp}, Labels(kSide / kCell, kSide / kCell), {{FilterWeights{{taps}}}}};
}

TEST(Lifting, PassingBackIsTheTransposeOfPredicting) {
  ThreadPool pool(1);
  const ImageFormat format = format_of(GFC_GREY);
  const ViewPrediction prediction = prediction_by(45, -21, {0, 3000, -900, 2000, 9000, 0, 700, 0, 1500});
  const SamplePlane reference = noise_plane(1, 8000);
  const PlanePredictor predictor = prediction.predictor(format, 0, pool);
  const SamplePlane predicted = predictor.predict(std::array{&reference}, prediction.warps);
  Plane<float> weights(kSide / kCell, kSide / kCell);
  weights.fill(weights.bounds(), 1);
  // Away from the edges, where the prediction repeats samples.
  const PackedPull pull{plane_of([&](int x, int y) {
                          return Rect{8, 8, 16, 16}.contains(x, y) ? predicted[y][x] : 0;
                        }),
                        std::move(weights), 0.5F};
  Pull back{{kSide, kSide, kCell}, {kSide / kCell, kSide / kCell, 1}};
  pass_back(prediction, predictor, pull, format, 0, std::array{&back}, pool);
  double forward = 0;
  double backward = 0;
  for (int y = 0; y < kSide; ++y) {
    for (int x = 0; x < kSide; ++x) {
      forward += 0.5 * pull.forces[y][x] * predicted[y][x];
      backward += 1.0 * back.forces[y][x] * reference[y][x];
    }
  }
  EXPECT_NEAR(backward / forward, 1, 0.002);
  EXPECT_NEAR(back.weights[4][4], 1, 0.002);
}

// One flat view of 0, and three of `level` that are predicted from it.
std::vector<LiftedView> lifted_star(int level, double lambda) {
  std::vector<LiftedView> views(4);
  for (size_t i = 0; i < views.size(); ++i) {
    views[i].planes.push_back(plane_of([&](int, int) { return i == 0 ? 0 : level; }));
    if (i == 0) continue;
    views[i].references = {0};
    views[i].prediction = prediction_by(0, 0);
  }
  ThreadPool pool(1);
  lift(
      views, format_of(GFC_GREY), std::array{lambda}, 2, [] {}, pool);
  return views;
}

TEST(Lifting, AReferenceBecomesTheMeanOfViewsThatWillNotCorrectIt) {
  const std::vector<LiftedView> views = lifted_star(100, 1e6);
  EXPECT_NEAR(views[0].planes[0][9][9], 75, 1);
  EXPECT_NEAR(views[0].importance[0][0][0], 4, 0.02);
  EXPECT_TRUE(views[1].planes.empty());
}

TEST(Lifting, AReferenceStaysItselfWhereTheOthersWillBeCorrected) {
  const std::vector<LiftedView> views = lifted_star(4000, 100);
  EXPECT_NEAR(views[0].planes[0][9][9], 0, 1);
  EXPECT_NEAR(views[0].importance[0][0][0], 1, 0.01);
}

TEST(ChromaBalance, GivesNoisyChromaACoarserStepAndFaintChromaAFinerOne) {
  const auto ratio_with = [](double chroma_range) {
    Picture picture;
    for (int c = 0; c < 3; ++c) picture.push_back(noise_plane(c, c == 0 ? 4000 : chroma_range));
    ChromaBalance balance(format_of(GFC_RGB), 1);
    balance.add(picture, nullptr, 1, 1);
    const std::vector<double> lambdas = balance.lambdas(20000);
    EXPECT_EQ(lambdas[0], 20000);
    return lambdas[1] / lambdas[0];
  };
  EXPECT_DOUBLE_EQ(ratio_with(4000), 6);
  EXPECT_DOUBLE_EQ(ratio_with(50), 0.5);
}

TEST(Lifting, MakesANoisyLightFieldSmaller) {
  gfc_test::Content content = gfc_test::light_field({96, 96}, {5, 5}, {0.4, 0.4});
  for (auto& [position, view] : content.views) {
    for (size_t i = 0; i < view[0].size(); ++i) {
      const double grain = gfc_test::noise(static_cast<int>(position), static_cast<double>(i % 96),
                                           std::floor(static_cast<double>(i) / 96));
      view[0][i] = static_cast<uint16_t>(0.9 * view[0][i] + 12 * grain);
    }
  }
  const auto size_with = [&](int graphs) {
    return static_cast<double>(
        gfc_test::encode(content, {{GFC_ENCODER_PSNR, 36}, {GFC_ENCODER_GRAPHS, graphs}}).size());
  };
  EXPECT_LT(size_with(1), 0.95 * size_with(0));
}

}  // namespace
}  // namespace gfc

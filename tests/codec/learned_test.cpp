// The learned tools: what they gain, and when the encoder uses them.
#include <gmock/gmock.h>

#include <cmath>

#include "content.h"
#include "tools/block/colour.h"
#include "tools/block/enc/luma_blur_choice.h"
#include "tools/block/enc/picture_encoder.h"
#include "tools/block/luma_blur.h"
#include "tools/block/wavefront.h"

namespace gfc_test {
namespace {

// Soft rings under a little grain. Its edges run in all directions.
double rings(int channel, double x, double y) {
  const double wave = std::tanh(3 * std::sin(std::hypot(x - 50, y - 70) / (4 + x / 40)));
  return 0.5 + (0.3 - 0.1 * channel) * wave + 0.02 * noise(0, x, y);
}

double size_at_36_db(const Options::value_type& option) {
  const Options options{{GFC_ENCODER_PSNR, 36}, {GFC_ENCODER_EFFORT, 2}, option};
  return static_cast<double>(encode(picture({160, 128}, rings), options).size());
}

TEST(Learned, PicturesAreSmallerThanInFormat1) {
  EXPECT_LT(size_at_36_db({GFC_ENCODER_PROFILE, GFC_PROFILE_EXTENDED}),
            0.96 * size_at_36_db({GFC_ENCODER_PROFILE, GFC_PROFILE_FULL}));
}

TEST(Learned, OnlyTheGraphsDiffuse) {
  const auto diffused_planes = [](int graphs) {
    const Options options{{GFC_ENCODER_QP, 34}, {GFC_ENCODER_GRAPHS, graphs}};
    return statistics_of(encode(picture({96, 64}, rings), options))["diffusion/on"];
  };
  EXPECT_EQ(diffused_planes(1), 96 * 64);
  EXPECT_EQ(diffused_planes(0), 0);
}

TEST(Learned, APhotographWithAClippedChannelIsNoScreenshot) {
  const auto veined_petal = [](int channel, double x, double y) {
    return channel != 1 ? 0.6 + 0.1 * noise(channel, x, y) : std::fmod(x, 12) < 2 ? 0.7 : 0;
  };
  const File file = encode(picture({64, 32, GFC_RGB}, veined_petal), {{GFC_ENCODER_QP, 34}, {GFC_ENCODER_EFFORT, 1}});
  auto figures = statistics_of(file);
  EXPECT_EQ(figures["diffusion/on"] + figures["diffusion/off"], 3 * 64 * 32);
}

// Each thread diffuses a band of its own.
TEST(Learned, DiffusionIsTheSameAtAnyThreadCount) {
  const Content content = picture({36, 420, GFC_RGB}, [](int c, double x, double y) { return rings(c, x + 9 * c, y); });
  const auto with_threads = [&](int threads) {
    return encode(content, {{GFC_ENCODER_QP, 34}, {GFC_ENCODER_EFFORT, 2}, {GFC_ENCODER_THREADS, threads}});
  };
  const File file = with_threads(1);
  EXPECT_GT(statistics_of(file)["diffusion/on"], 36 * 420);
  EXPECT_EQ(with_threads(3), file);
}

// The picture is large enough for two lanes.
TEST(Learned, LanesAreTheSameAtAnyThreadCount) {
  const Content content = picture({330, 324}, rings);
  const auto with_threads = [&](int threads) {
    return encode(content, {{GFC_ENCODER_QP, 34}, {GFC_ENCODER_EFFORT, 2}, {GFC_ENCODER_THREADS, threads}});
  };
  const File file = with_threads(1);
  EXPECT_EQ(with_threads(3), file);
  const auto decoded = [&](int threads) {
    gfcpp::Decoder decoder = open(file);
    decoder.set(GFC_DECODER_THREADS, threads);
    return decode(decoder);
  };
  EXPECT_EQ(decoded(1), decoded(3));
}

TEST(Learned, AWavefrontKeepsItsOrderAndReportsItsFirstFailure) {
  constexpr int kSide = 9;
  gfc::ThreadPool pool(4);
  std::atomic<bool> done[kSide][kSide] = {};
  const auto visit = [&](int column, int row) {
    EXPECT_TRUE(column == 0 || done[row][column - 1]);
    EXPECT_TRUE(row == 0 || done[row - 1][std::min(column + 1, kSide - 1)]);
    EXPECT_TRUE(row < 3 || done[row - 3][kSide - 1]);
    if (std::pair(row, column) == std::pair(6, 8) || row == 7) throw std::runtime_error("row " + std::to_string(row));
    done[row][column] = true;
  };
  EXPECT_THAT([&] { gfc::run_wavefront(kSide, kSide, 3, pool, visit); },
              testing::ThrowsMessage<std::runtime_error>("row 6"));
  EXPECT_TRUE(done[6][7]);
  EXPECT_FALSE(done[8][0]);
}

TEST(Learned, FastDecodingLeavesOutTheFilters) {
  const Content content = picture({96, 64}, rings);
  const File file = encode(content, {{GFC_ENCODER_QP, 30}, {GFC_ENCODER_FAST_DECODE, 1}});
  EXPECT_EQ(statistics_of(file)["diffusion/off"], 96 * 64);
  EXPECT_GT(psnr(content, decode(file)), 34);
}

TEST(Learned, TheGuideIsBlurredAsMuchAsTheChromaIs) {
  gfc::SamplePlane luma = gfc::blank_plane({64, 64, GFC_GREY, false, 255}, 0);
  for (int y = 0; y < luma.height(); ++y) {
    for (int x = 0; x < luma.width(); ++x) luma[y][x] = static_cast<gfc::Sample>(8000 * (noise(0, x, y) - 0.5));
  }
  luma.extend_edges();
  gfc::ThreadPool pool(2);
  for (int blur = 0; blur < std::ssize(gfc::kLumaBlurs); ++blur)
    EXPECT_EQ(gfc::choose_luma_blur(luma, gfc::blur_luma(luma, blur, nullptr), gfc::lambda_of(22), pool), blur);
}

}  // namespace
}  // namespace gfc_test

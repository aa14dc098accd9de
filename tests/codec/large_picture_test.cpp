// Pictures in tiles, which pass to and from the caller in bands.
#include <gtest/gtest.h>

#include "content.h"

namespace gfc_test {
namespace {

const Options kTiled{{GFC_ENCODER_QP, 24}, {GFC_ENCODER_EFFORT, 1}, {GFC_ENCODER_REGIONS, 1}, {GFC_ENCODER_THREADS, 1}};

// The most rows that the encoder takes at once.
uint32_t encode_watching(const Content& content, const Options& options, File& file) {
  gfcpp::Encoder encoder;
  for (const auto& [option, value] : options) encoder.set(option, value);
  uint32_t most = 0;
  const auto pull = [&](uint32_t position, gfcpp::PulledView view) {
    most = std::max(most, gfcpp::PushedView(view.handle()).window().height);
    pull_from(content)(position, view);
  };
  encoder.encode(content.description(), pull, append_to(file));
  return most;
}

TEST(LargePicture, IsNeverTakenWhole) {
  // Shading alone is quick to code.
  const Content content = picture({2900, 2901}, [](int, double x, double y) { return (x + 2 * y) / 9000; });
  File file;
  EXPECT_EQ(encode_watching(content,
                            {{GFC_ENCODER_MODE, GFC_MODE_PREDICTIVE},
                             {GFC_ENCODER_QP, 30},
                             {GFC_ENCODER_EFFORT, 1},
                             {GFC_ENCODER_FAST_DECODE, 1}},
                            file),
            512);
  EXPECT_LE(largest_error(content, decode(file)), 3);
}

TEST(LargePicture, TilesKeepEveryFormat) {
  for (const Format& format : {Format{70, 901, GFC_YUV, 255, false, 1, 1}, Format{400, 9, GFC_RGB, 1023, true}}) {
    const Content content = picture(format);
    const File file = encode(content, kTiled);
    const File whole = encode(content, {kTiled[0], kTiled[1]});
    EXPECT_NE(file, whole);
    EXPECT_NEAR(worst_psnr(content, decode(file)), worst_psnr(content, decode(whole)), 1);
    Options threaded = kTiled;
    threaded.back().second = 3;
    EXPECT_EQ(encode(content, threaded), file);
  }
}

TEST(LargePicture, RowsComeInAnyOrder) {
  const Format format{20, 700, GFC_YUV, 255, false, 1, 1};
  const File file = encode(picture(format), kTiled);
  gfcpp::Decoder decoder = open(file);
  decoder.set_region({0, 0, 20, 700});
  const View whole = decode(decoder).at(0);
  int rows = 0;
  open(file).decode([&](uint32_t, gfcpp::PushedView view) {
    for (int c = 0; c < format.channels(); ++c) {
      std::vector<uint8_t> row(format.width_of(c));
      for (int i = 0; i < format.height_of(c); ++i, ++rows) {
        const int y = i * 81 % format.height_of(c);
        view.get_row(c, y, row.data(), 1);
        ASSERT_TRUE(std::equal(row.begin(), row.end(), &whole[c][y * row.size()])) << c << ", " << y;
      }
      EXPECT_EQ(gfc_view_get_row(view.handle(), c, format.height_of(c), row.data(), 1, 1), GFC_ERROR_ARGUMENT);
    }
  });
  EXPECT_EQ(rows, 1400);
}

}  // namespace
}  // namespace gfc_test

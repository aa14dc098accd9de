#include "ffmpeg_test.h"

namespace {

class FfmpegOptions : public FfmpegTest {
 protected:
  static constexpr gfcapps::PictureFormat kFormat = {.width = 48, .height = 32};
  static constexpr int kViews = 5;

  static gfcapps::Picture view(int position) { return pattern(kFormat, position); }

  static std::string from_library(gfc_encoder_option option, double value) {
    gfcpp::Description description;
    description.set(GFC_WIDTH, kFormat.width);
    description.set(GFC_HEIGHT, kFormat.height);
    description.set(GFC_COLUMNS, kViews);
    std::string unit;
    gfcpp::Encoder encoder;
    encoder.set(option, value);
    encoder.encode(
        description,
        [](uint32_t position, gfcpp::PulledView pulled) {
          const gfcapps::Picture picture = view(position);
          for (int c = 0; c < 3; ++c) pulled.set_channel(c, &picture.samples[c], 3, kFormat.row_samples());
        },
        [&](gfcpp::Bytes data) { unit.append(data.begin(), data.end()); });
    return unit;
  }
};

TEST_F(FfmpegOptions, EachHasTheEffectThatItHasInTheLibrary) {
  struct Case {
    const char* flags;
    gfc_encoder_option option;
    double value;
  };
  const Case cases[] = {{"", GFC_ENCODER_QP, GFC_DEFAULT_QP},
                        {"-qp 27.5", GFC_ENCODER_QP, 27.5},
                        {"-q:v 30", GFC_ENCODER_QP, 30},
                        {"-target_psnr 38", GFC_ENCODER_PSNR, 38},
                        {"-bpp 1", GFC_ENCODER_BPP, 1},
                        {"-b:v 38400", GFC_ENCODER_BPP, 1},
                        {"-mode exact", GFC_ENCODER_MODE, GFC_MODE_EXACT},
                        {"-mode vq", GFC_ENCODER_MODE, GFC_MODE_VQ},
                        {"-mos 0.2", GFC_ENCODER_MOS, 0.2},
                        {"-lossless 1", GFC_ENCODER_MAX_ERROR, 0},
                        {"-max_error 3", GFC_ENCODER_MAX_ERROR, 3},
                        {"-effort 1", GFC_ENCODER_EFFORT, 1},
                        {"-compression_level 2", GFC_ENCODER_EFFORT, 2},
                        {"-threads 3", GFC_ENCODER_THREADS, 1},
                        {"-toolset ip-adst", GFC_ENCODER_TOOLSET, GFC_TOOLSET_IP_ADST},
                        {"-graphs 0", GFC_ENCODER_GRAPHS, 0},
                        {"-access_bound 1", GFC_ENCODER_ACCESS_BOUND, 1},
                        {"-fast_decode 1", GFC_ENCODER_FAST_DECODE, 1},
                        {"-regions 1", GFC_ENCODER_REGIONS, 1},
                        {"-max_total_memory 1G", GFC_ENCODER_MAX_TOTAL_MEMORY, 1e9},
                        {"-even_quality 1", GFC_ENCODER_EVEN_QUALITY, 1}};
  for (int position = 0; position < kViews; ++position) save(gfcapps::concat(position, ".png"), view(position));
  for (const Case& setting : cases) {
    // Neither the filter nor the raw muxer adds timing.
    const std::string unit = succeed(gfcapps::concat("ffmpeg -i %d.png -c:v gfc -grid_cols ", kViews, ' ',
                                                     setting.flags, " -bsf:v gfc_merge -f rawvideo -"));
    EXPECT_TRUE(unit == from_library(setting.option, setting.value)) << setting.flags;
  }
}

TEST_F(FfmpegOptions, DepthIsLosslessUnlessToldOtherwiseAndKeepsItsHoles) {
  gfcapps::Picture map = pattern({.width = 48, .height = 32, .colours = 1, .max_value = 65535});
  map.samples[100] = 0;
  map.samples[101] = 1;
  save("in.png", map);
  succeed("ffmpeg -i in.png -depth 1 a.gfc && ffmpeg -i a.gfc a.png");
  EXPECT_EQ(load("a.png").samples, map.samples);
  succeed("ffmpeg -i in.png -depth 1 -qp 50 b.gfc && ffmpeg -i b.gfc b.png");
  EXPECT_EQ(load("b.png").samples[100], 0);
  EXPECT_NE(load("b.png").samples[101], 0);
  EXPECT_LT(read("b.gfc").size(), read("a.gfc").size());
}

TEST_F(FfmpegOptions, WrongOnesAreRefused) {
  const std::string ffmpeg = "ffmpeg " + source(1);
  expect_failure(ffmpeg + "-qp 20 -target_psnr 40 a.gfc", "only one of");
  expect_failure(ffmpeg + "-lossless 1 -max_error 2 a.gfc", "only one of");
  expect_failure(ffmpeg + "-depth 1 a.gfc", gfc_result_name(GFC_ERROR_ARGUMENT));
  expect_failure(ffmpeg + "-depth_unit 0.001 a.gfc", "needs depth");
  expect_failure(ffmpeg + "-mode predictive -lossless 1 a.gfc", "predictive mode");
  expect_failure(ffmpeg + "-mode superray -lossless 1 a.gfc", "superray mode keeps no bound");
  expect_failure(ffmpeg + "-dictionaries 2 a.gfc", "for the vq mode");
  expect_failure(ffmpeg + "-lossless 1 -graphs 0 a.gfc", "for the predictive mode");
  expect_failure(ffmpeg + "-mode vq -background 1,2 a.gfc", "not '1,2'");
  expect_failure(ffmpeg + "-qp 64 a.gfc", "out of range");
  expect_failure(ffmpeg + "-compression_level 10 a.gfc", gfc_result_name(GFC_ERROR_ARGUMENT));
  expect_failure(ffmpeg + "-bpp 0.001 a.gfc", gfc_result_name(GFC_ERROR_UNREACHABLE));
}

}  // namespace

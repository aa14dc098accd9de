// Colour, aspect ratio, profiles and rotation.
#include "ffmpeg_test.h"

namespace {

using testing::ElementsAre;

class FfmpegDisplay : public FfmpegTest {
 protected:
  using Blocks = std::vector<std::pair<const char*, std::string>>;

  void write_unit(const std::string& name, const Blocks& blocks, int columns = 1) const {
    gfcpp::Description description;
    description.set(GFC_WIDTH, kSmall.width);
    description.set(GFC_HEIGHT, kSmall.height);
    description.set(GFC_COLUMNS, columns);
    for (const auto& [tag, payload] : blocks) description.set_metadata(tag, bytes_of(payload));
    const gfcapps::Picture picture = pattern(kSmall);
    write(name, encode_unit(description, [&](uint32_t, gfcpp::PulledView view) {
            for (int c = 0; c < 3; ++c) view.set_channel(c, &picture.samples[c], 3, kSmall.row_samples());
          }));
  }
};

TEST_F(FfmpegDisplay, BlocksSurviveEncodingAndCopying) {
  const Blocks blocks = {{"iccp", std::string(300, 'p')},
                         {"pasp", std::string("\4\0\0\0\3\0\0\0", 8)},
                         {"ornt", "\6"},
                         {"mdcv", std::string("rxrygxgybxbywxwy\0max\0\0mn", 24)},
                         {"clli", std::string("\0\x98\x96\x80\0\x0F\x42\x40", 8)}};
  write_unit("in.gfc", blocks);
  EXPECT_THAT(probe("in.gfc", "stream=sample_aspect_ratio"), ElementsAre("4:3"));
  for (const char* container : {"mkv", "nut"}) {
    succeed(gfcapps::concat("ffmpeg -noautorotate -i in.gfc -c:v gfc a.", container, "; ffmpeg -i a.", container,
                            " -c copy b.gfc; ffmpeg -noautorotate -i a.", container, " c.gfc"));
    for (const auto& [tag, payload] : blocks) {
      EXPECT_EQ(block_of("b.gfc", tag), payload) << container << ' ' << tag;
      EXPECT_EQ(block_of("c.gfc", tag), payload) << container << ' ' << tag;
    }
  }
  succeed("ffmpeg -i in.gfc a.png; ffmpeg -i a.png d.gfc");
  EXPECT_EQ(block_of("d.gfc", "iccp"), blocks[0].second);
}

TEST_F(FfmpegDisplay, AspectRatioComesFromTheFrameOrTheUser) {
  succeed("ffmpeg " + source(1) + "-vf setsar=10/11 a.gfc; ffmpeg -i a.gfc -aspect 3 b.gfc");
  EXPECT_THAT(probe("a.gfc", "frame=sample_aspect_ratio"), ElementsAre("10:11"));
  EXPECT_THAT(probe("b.gfc", "stream=display_aspect_ratio"), ElementsAre("3:1"));
}

TEST_F(FfmpegDisplay, EachOrientationIsAppliedOnceOrKept) {
  const char* const filters[] = {"null",        "hflip",       "hflip,vflip", "vflip",
                                 "transpose=0", "transpose=1", "transpose=3", "transpose=2"};
  for (char orientation = 2; orientation <= 8; ++orientation) {
    SCOPED_TRACE(int{orientation});
    write_unit("in.gfc", {{"ornt", {orientation}}});
    const Names upright = checksums(gfcapps::concat("-noautorotate -i in.gfc -vf ", filters[orientation - 1]));
    succeed("ffmpeg -i in.gfc -lossless 1 turned.gfc; ffmpeg -noautorotate -i in.gfc -lossless 1 kept.gfc");
    EXPECT_EQ(block_of("turned.gfc", "ornt"), "");
    EXPECT_EQ(block_of("kept.gfc", "ornt"), std::string{orientation});
    for (const char* file : {"in", "turned", "kept"})
      EXPECT_EQ(checksums(gfcapps::concat("-i ", file, ".gfc")), upright);
  }
}

TEST_F(FfmpegDisplay, RotationOfAnMp4StreamSurvives) {
  succeed("ffmpeg " + source(1) + "-c:v png flat.mp4\n" +
          "ffmpeg -display_rotation -90 -i flat.mp4 -c copy in.mp4 2>log ||"
          "  ffmpeg -i flat.mp4 -c copy -metadata:s:v rotate=-90 in.mp4\n"
          "ffmpeg -noautorotate -i in.mp4 -lossless 1 kept.gfc; ffmpeg -i in.mp4 -lossless 1 turned.gfc");
  EXPECT_EQ(block_of("kept.gfc", "ornt"), "\6");
  EXPECT_EQ(checksums("-i kept.gfc"), checksums("-i in.mp4"));
  EXPECT_EQ(checksums("-i turned.gfc"), checksums("-i in.mp4"));
}

TEST_F(FfmpegDisplay, ViewsKeepTheirOwnBlocks) {
  const std::string views("\0\1iccp\3two\1iccp\0", 16);
  write_unit("in.gfc", {{"iccp", "one"}, {"view", views}}, 3);
  succeed("ffmpeg -i in.gfc -grid_cols 3 a.gfc; ffmpeg -view 1 -i in.gfc b.gfc");
  EXPECT_EQ(block_of("a.gfc", "iccp"), "one");
  EXPECT_EQ(block_of("a.gfc", "view"), views);
  EXPECT_EQ(block_of("b.gfc", "iccp"), "two");
}

TEST_F(FfmpegDisplay, InvalidBlocksAreIgnored) {
  write_unit("plain.gfc", {}, 2);
  write_unit("in.gfc",
             {{"ornt", "\11"},
              {"pasp", std::string(8, '\xFF')},
              {"mdcv", "short"},
              {"view", "\xFF\xFF\xFF\xFF\x7Fornt\xFF\xFF\xFF\x7F\6"},
              {"ffpx", std::string("gray\0", 5)}},
             2);
  EXPECT_EQ(succeed("ffmpeg -i in.gfc -f framemd5 -"), succeed("ffmpeg -i plain.gfc -f framemd5 -"));
}

TEST_F(FfmpegDisplay, ColourFollowsTheFramesUnlessTheUserStatesIt) {
  const std::string encode = "ffmpeg " + source(1, "yuv420p") + "-vf setparams=color_trc=";
  succeed(encode + "bt709 1.gfc; " + encode + "linear 2.gfc; cat 1.gfc 2.gfc >in.gfc");
  // The ffmpeg program of 7.1 drops -color_trc before any encoder sees it.
  const bool has_option = release() == 5;
  succeed(gfcapps::concat("ffmpeg -i in.gfc a.gfc; ffmpeg -i in.gfc ",
                          has_option ? "-color_trc gamma28" : "-vf setparams=color_trc=bt470bg", " b.gfc"));
  EXPECT_THAT(probe("a.gfc", "frame=color_transfer"), ElementsAre("bt709", "linear"));
  EXPECT_THAT(probe("b.gfc", "frame=color_transfer"), ElementsAre("bt470bg", "bt470bg"));
  write_unit("srgb.gfc", {{"srgb", {'\0'}}});
  EXPECT_THAT(probe("srgb.gfc", "frame=color_primaries,color_transfer"), ElementsAre("bt709,iec61966-2-1"));
}

TEST_F(FfmpegDisplay, CommandTurnsYuvIntoTheRightRgb) {
  save("in.png", pattern(kSmall));
  for (const auto& [matrix, name] : {std::pair("bt709", "bt709"), {"bt601", "smpte170m"}, {"bt2020", "bt2020nc"}}) {
    for (const char* range : {"tv", "pc"}) {
      succeed(gfcapps::concat("ffmpeg -i in.png -vf scale=out_color_matrix=", matrix, ":out_range=", range,
                              " -pix_fmt yuv444p -colorspace ", name,
                              " -lossless 1 a.gfc; gfc decode a.gfc -o a.png 2>log"));
      EXPECT_LE(figure("gfc compare --json in.png a.png", "/largest_error"), 2) << matrix << ' ' << range;
    }
  }
}

}  // namespace

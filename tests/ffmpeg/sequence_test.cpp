#include <map>

#include "ffmpeg_test.h"

namespace {

using testing::ElementsAre;
using FfmpegSequence = FfmpegTest;

class FfmpegContainer : public FfmpegTest, public testing::WithParamInterface<const char*> {
 protected:
  void expect_survival(const std::string& file) const {
    const std::string other = gfcapps::concat("other.", GetParam());
    succeed(gfcapps::concat("ffmpeg -i ", file, " -c copy ", other, "; ffmpeg -i ", other, " -c copy back.gfc"));
    for (const std::string& copy : {other, std::string("back.gfc")}) {
      EXPECT_EQ(checksums("-i " + copy), checksums("-i " + file)) << copy;
      EXPECT_EQ(probe(copy, "frame=pts_time:frame_tags="), probe(file, "frame=pts_time:frame_tags=")) << copy;
    }
    must("gfc verify back.gfc");
  }
};

TEST_P(FfmpegContainer, PicturesWithUnevenTimesSurviveCopying) {
  succeed("ffmpeg " + source(4) + "-vf 'setpts=N*N' a.gfc");
  EXPECT_THAT(probe("a.gfc", "frame=pts_time"), ElementsAre("0.000000", "0.040000", "0.160000", "0.360000"));
  expect_survival("a.gfc");
}

TEST_P(FfmpegContainer, LightFieldOfTheCommandSurvivesCopying) {
  save_grid("views", 3, 3);
  must("gfc encode views -o a.gfc");
  expect_survival("a.gfc");
  EXPECT_EQ(checksums("-i back.gfc").size(), 9U);
}

TEST_P(FfmpegContainer, LightFieldsWithUnevenTimesSurviveCopying) {
  succeed("ffmpeg " + source(8, "yuv420p") + "-vf 'setpts=N*N' -grid_rows 2 -grid_cols 2 a.gfc");
  EXPECT_THAT(probe("a.gfc", "packet=pts"), ElementsAre("0", "1", "4", "9", "16", "25", "36", "49"));
  expect_survival("a.gfc");
}

TEST_P(FfmpegContainer, DepthMapsSurviveCopying) {
  const std::string input = source(3, "gray16le") + "-vf 'setpts=N*N' ";
  succeed("ffmpeg " + input + "-depth 1 -depth_unit 0.001 a.gfc");
  EXPECT_EQ(checksums("-i a.gfc"), checksums(input));
  expect_survival("a.gfc");
  EXPECT_TRUE(says(must("gfc info --json --frame 2 back.gfc").out, "0.001"));
}

TEST_P(FfmpegContainer, LonePictureComesBackByteForByte) {
  succeed("ffmpeg " + source(1) + "a.gfc");
  expect_survival("a.gfc");
  EXPECT_EQ(read("back.gfc"), read("a.gfc"));
}

TEST_P(FfmpegContainer, TakesTheEncoderDirectly) {
  const std::string file = gfcapps::concat("a.", GetParam());
  const std::string encode = "ffmpeg " + source(8) + "-c:v gfc -grid_cols 4 -g 1 -fps_mode passthrough ";
  succeed(encode + "a.gfc; " + encode + file);
  EXPECT_EQ(checksums("-i " + file), checksums("-i a.gfc"));
  EXPECT_EQ(checksums("-ss 0.2 -i " + file), checksums("-i a.gfc -ss 0.2"));
}

TEST_P(FfmpegContainer, KeepsSoundBesideThePicturesAndSeeksInBoth) {
  const std::string file = gfcapps::concat("a.", GetParam());
  succeed("ffmpeg " + source(24) +
          "-f lavfi -i sine=d=1:r=8000 -c:v libgfc -lossless 1 -g 6 -c:a aac -fps_mode passthrough " + file);
  EXPECT_THAT(probe(file, "stream=codec_name"), ElementsAre("gfc", "aac"));
  const Names all = checksums(source(24));
  EXPECT_EQ(checksums("-c:v libgfc -i " + file + " -an"), all);
  const std::string seek =
      "-seek_timestamp 1 -ss " + probe(file + " -select_streams v", "packet=pts_time").at(15) + " -i " + file;
  EXPECT_EQ(checksums(seek + " -an"), Names(all.begin() + 15, all.end()));
  EXPECT_NEAR(succeed("ffmpeg " + seek + " -vn -c:a pcm_s16le -map a -f rawvideo -").size() / 16000.0, 0.4, 0.15);
}

TEST_P(FfmpegContainer, HasTheConfigurationRecordAndShowsHowItIsCoded) {
  const std::string file = gfcapps::concat("a.", GetParam());
  const std::string record("\1\2\2\3\0\0\3\xFF", 8);
  const std::map<std::string, Names> marks = {{"a.mkv", {"V_GFC", "\x63\xA2\x88" + record}},
                                              {"a.mp4", {"GFC1", "gfcC" + record}},
                                              {"a.mov", {"GFC1", "gfcC" + record}},
                                              {"a.nut", {"GFC1", record}}};
  const std::string encode =
      "ffmpeg " + source(6, "yuv420p10") + "-fps_mode passthrough -grid_rows 2 -grid_cols 3 -c:v gfc ";
  for (const std::string& script : {encode + file, encode + "a.gfc; ffmpeg -i a.gfc -c copy " + file}) {
    succeed(script);
    for (const std::string& mark : marks.at(file)) EXPECT_TRUE(says(read(file), mark)) << script;
  }
  const auto tag = [&](const char* name) { return probe(file, gfcapps::concat("stream_tags=", name)).at(0); };
  EXPECT_EQ(tag("grid_rows") + tag("grid_cols") + tag("gfc_mode"), "23predictive");
  EXPECT_THAT(tag("gfc_quality"), testing::MatchesRegex("lossy at [0-9.]+ bpp"));
  succeed("ffmpeg -i a.gfc -grid_cols 1 -max_error 2 -c:v gfc " + file);
  EXPECT_EQ(tag("grid_rows") + tag("gfc_mode") + ' ' + tag("gfc_quality"), "exact max_error 2");
}

INSTANTIATE_TEST_SUITE_P(All, FfmpegContainer, testing::Values("mkv", "mp4", "mov", "nut"),
                         [](const auto& container) { return container.param; });

TEST_F(FfmpegSequence, SeeksToAnyFrame) {
  succeed("ffmpeg " + source(12) + "-grid_rows 2 -grid_cols 2 -g 1 a.gfc");
  const Names all = checksums("-i a.gfc");
  ASSERT_EQ(all.size(), 12U);
  for (const int frame : {0, 3, 4, 9, 11}) {
    EXPECT_EQ(checksums(gfcapps::concat("-ss ", frame * 40, "ms -i a.gfc")), Names(all.begin() + frame, all.end()));
  }
  EXPECT_THAT(probe("-read_intervals 0.36%+#1,0.2%+#1 a.gfc", "packet=pts"), ElementsAre("8", "4"));
}

TEST_F(FfmpegSequence, JoinedFilesPlayInTurnAndMayChangeSize) {
  succeed("ffmpeg " + source(2) + "two.gfc; ffmpeg " + source(1, "gray") + "-s 9x5 one.gfc");
  write("a.gfc", read("two.gfc") + read("one.gfc") + read("two.gfc"));
  EXPECT_THAT(probe("a.gfc", "frame=pts,width,pix_fmt"),
              ElementsAre("0,24,rgb24", "1,24,rgb24", "2,9,gray", "3,24,rgb24", "4,24,rgb24"));
  // The interval has an end, because ffprobe 5.1 reads memory that it never set if there is none.
  EXPECT_THAT(probe("-read_intervals 0.12%+#9 a.gfc", "packet=pts"), ElementsAre("3", "4"));
}

TEST_F(FfmpegSequence, NumberedFilesHoldOnePictureEach) {
  succeed("ffmpeg " + source(3) + "-g 1 a.gfc; ffmpeg " + source(3) + "-fps_mode passthrough frame%d.gfc");
  must("gfc verify frame3.gfc");
  EXPECT_EQ(checksums("-i frame%d.gfc"), checksums("-i a.gfc"));
}

TEST_F(FfmpegSequence, NumberedFilesHoldOneLightFieldEach) {
  const std::string encode = "ffmpeg " + source(8) + "-grid_rows 2 -grid_cols 2 -fps_mode passthrough ";
  succeed(encode + "-g 1 a.gfc; " + encode + "field%d.gfc; ffmpeg -i field%d.gfc -c copy joined.gfc");
  EXPECT_THAT(list("."), ElementsAre("a.gfc", "field1.gfc", "field2.gfc", "joined.gfc"));
  must("gfc verify field2.gfc");
  EXPECT_EQ(succeed("ffmpeg -i field%d.gfc -f framecrc -"), succeed("ffmpeg -i a.gfc -f framecrc -"));
  EXPECT_EQ(checksums("-i joined.gfc"), checksums("-i a.gfc"));
}

TEST_F(FfmpegSequence, EncoderFollowsAChangeOfSize) {
  succeed("ffmpeg " + source(1) + "-frames 1 1.png; ffmpeg -i 1.png -s 9x5 2.png; ffmpeg -i %d.png -noautoscale a.gfc");
  EXPECT_THAT(probe("a.gfc", "frame=width,height"), ElementsAre("24,16", "9,5"));
  expect_failure("ffmpeg -i %d.png -noautoscale -grid_cols 2 a.gfc", "size within a light field");
  expect_failure("ffmpeg -i 2.png 0.png; ffmpeg -i %d.png -noautoscale -max_pixels 383 a.gfc", "383");
}

TEST_F(FfmpegSequence, MuxerRefusesOtherCodecsAndPacketsWithoutTheirHead) {
  expect_failure("ffmpeg " + source(1) + "-c:v png a.gfc", "exactly one stream");
  succeed("ffmpeg " + source(4) + "-grid_cols 4 a.gfc");
  expect_failure("ffmpeg -xerror -i a.gfc -c copy -bsf:v noise=drop=key b.gfc", "no GFC signature");
}

}  // namespace

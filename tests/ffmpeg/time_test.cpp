#include "ffmpeg_test.h"

namespace {

using gfcapps::concat;
using testing::ElementsAre;

class FfmpegTime : public FfmpegTest {
 protected:
  Names key_packets(const std::string& file) const {
    Names keys;
    for (const std::string& packet : probe(file, "packet=pts,flags")) {
      if (says(packet, ",K")) keys.push_back(packet.substr(0, packet.find(',')));
    }
    return keys;
  }
};

TEST_F(FfmpegTime, AVideoIsOneGroupUnlessToldOtherwise) {
  const std::string encode = "ffmpeg " + source(30, "yuv420p");
  succeed(concat(encode, "a.gfc; ", encode, "-g 12 b.gfc; ", encode, "-g 1 c.gfc; ", encode,
                 "-force_key_frames 0.2 d.gfc"));
  EXPECT_THAT(key_packets("a.gfc"), ElementsAre("0"));
  EXPECT_THAT(key_packets("b.gfc"), ElementsAre("0", "12", "24"));
  EXPECT_EQ(key_packets("c.gfc").size(), 30U);
  EXPECT_THAT(key_packets("d.gfc"), ElementsAre("0", "5"));
  EXPECT_LT(read("a.gfc").size(), read("c.gfc").size() / 2);
}

TEST_F(FfmpegTime, GroupsSurviveCopyingAndSeeking) {
  for (const char* options : {"-g 28", "-g 20 -low_delay 1", "-g 28 -grid_cols 2", "-g 28 -lossless 1 -effort 1"}) {
    succeed(concat("rm -f a.* b.*; ffmpeg ", source(60), options, " a.gfc; ffmpeg -i a.gfc -c copy a.mkv; ",
                   "ffmpeg -i a.mkv -c copy a.nut; ffmpeg -i a.nut -c copy b.gfc"));
    const Names all = checksums("-i a.gfc");
    ASSERT_EQ(all.size(), 60U);
    EXPECT_EQ(checksums("-i b.gfc"), all) << options;
    for (const auto& [file, frame] : {std::pair("a.gfc", 21), {"a.gfc", 57}, {"a.mkv", 41}}) {
      EXPECT_EQ(checksums(concat("-ss ", frame * 40, "ms -i ", file)), Names(all.begin() + frame, all.end()))
          << options << ' ' << file;
    }
  }
  EXPECT_EQ(checksums("-i a.gfc"), checksums(source(60)));
}

TEST_F(FfmpegTime, FramesThatNeedNoBytesStillHavePackets) {
  succeed("ffmpeg " + source(1) + "-frames 1 a.png; ffmpeg -loop 1 -i a.png -frames:v 9 -qp 40 -c:v gfc a.mkv; " +
          "ffmpeg -i a.mkv -c copy a.gfc");
  EXPECT_EQ(probe("a.gfc", "packet=pts").size(), 9U);
  EXPECT_EQ(checksums("-i a.gfc").size(), 9U);
  EXPECT_EQ(checksums("-i a.gfc"), checksums("-i a.mkv"));
}

TEST_F(FfmpegTime, ANumberedFileHoldsAWholeGroup) {
  succeed("ffmpeg " + source(32) +
          "-g 29 a.gfc; ffmpeg -i a.gfc -c copy part%d.gfc; ffmpeg -i part%d.gfc -c copy b.gfc");
  EXPECT_THAT(list("."), ElementsAre("a.gfc", "b.gfc", "part1.gfc", "part2.gfc"));
  must("gfc verify part2.gfc");
  EXPECT_EQ(checksums("-i part%d.gfc"), checksums("-i a.gfc"));
  EXPECT_EQ(checksums("-i b.gfc"), checksums("-i a.gfc"));
}

TEST_F(FfmpegTime, TheViewsOfARigShareTheirFramesTime) {
  succeed("mkdir -p rig/left rig/right; ffmpeg " + source(2) +
          "-fps_mode passthrough rig/left/%d.png; cp rig/left/* rig/right");
  must("gfc encode rig --sequence --fps 10 -o a.gfc");
  EXPECT_THAT(probe("a.gfc", "frame=pts_time:frame_tags="),
              ElementsAre("0.000000", "0.050000", "0.100000", "0.150000"));
}

TEST_F(FfmpegTime, DamageSparesTheNextGroup) {
  succeed("ffmpeg " + source(40) + "-g 30 a.gfc");
  const Names all = checksums("-i a.gfc");
  std::string file = read("a.gfc");
  file[file.size() / 4] ^= 1;
  write("b.gfc", file);
  const Names left = checksums_in(attempt("ffmpeg -max_error_rate 1 -i b.gfc -fps_mode passthrough -f framecrc -").out);
  ASSERT_THAT(left.size(), testing::AllOf(testing::Ge(10U), testing::Lt(40U)));
  EXPECT_EQ(Names(left.end() - 10, left.end()), Names(all.end() - 10, all.end()));
  EXPECT_THAT(left, testing::IsSubsetOf(all));
}

TEST_F(FfmpegTime, TheBitRateHoldsOverAClip) {
  succeed("ffmpeg " + source(50) + "-b:v 20k -c:v gfc a.nut");
  double bytes = 0;
  for (const std::string& size : probe("a.nut", "packet=size")) bytes += std::stod(size);
  EXPECT_NEAR(8 * bytes / 2, 19700, 400);
}

}  // namespace

// What survives when a GFC file is decoded and encoded again.
#include "ffmpeg_test.h"

namespace {

using gfcapps::concat;
using testing::ElementsAre;

class FfmpegAgain : public FfmpegTest {
 protected:
  static constexpr gfcapps::PictureFormat kMap = {.width = 24, .height = 16, .colours = 1, .max_value = 65535};

  void write_picture(const std::string& name, const char* tag, const std::string& payload, bool alpha = false) const {
    gfcpp::Description description;
    description.set(GFC_WIDTH, 1);
    description.set(GFC_HEIGHT, 1);
    description.set(GFC_HAS_ALPHA, alpha ? 1 : 0);
    description.set_metadata(tag, bytes_of(payload));
    write(name, encode_unit(description, [&](uint32_t, gfcpp::PulledView view) {
            const uint16_t sample = 100;
            for (int channel = 0; channel < (alpha ? 4 : 3); ++channel) view.set_channel(channel, &sample, 0, 0);
          }));
  }
};

TEST_F(FfmpegAgain, GridGapsAndNamesSurvive) {
  save_views("views", {"cam_1_1.png", "cam_1_2.png", "cam_1_3.png", "cam_2_1.png", "cam_2_3.png"});
  must("gfc encode views --lossless -o a.gfc");
  succeed("ffmpeg -i a.gfc -lossless 1 -c:v gfc b.mkv; ffmpeg -i b.mkv -lossless 1 c.gfc");
  must("gfc decode c.gfc -o decoded");
  ASSERT_EQ(list("decoded"), list("views"));
  for (const std::string& name : list("views"))
    EXPECT_EQ(load("decoded/" + name).samples, load("views/" + name).samples);
}

TEST_F(FfmpegAgain, GridFollowsTheFramesThatAreLeftUnlessTheUserGivesOne) {
  succeed("ffmpeg " + source(12) + "-grid_rows 2 -grid_cols 3 a.gfc");
  const auto grid_after = [&](const std::string& before, const std::string& after) {
    succeed(concat("ffmpeg ", before, " -i a.gfc -lossless 1 ", after, " b.gfc"));
    return probe("b.gfc", "stream=nb_frames:stream_tags=grid_rows,grid_cols").at(0);
  };
  EXPECT_EQ(grid_after("", "-s 12x8"), "12,2,3");
  EXPECT_EQ(grid_after("", "-grid_cols 4"), "12,1,4");
  EXPECT_EQ(grid_after("", "-grid_cols 1"), "12");
  EXPECT_EQ(grid_after("", "-frames:v 1"), "1");
  EXPECT_EQ(grid_after("-view 4", ""), "2");
  EXPECT_EQ(grid_after("", "-vf framestep=2"), "6,2,3");
  EXPECT_THAT(probe("b.gfc", "frame_tags=view_col"), ElementsAre("0", "2", "1", "0", "2", "1"));
  EXPECT_EQ(checksums("-i b.gfc"), checksums("-i a.gfc -vf framestep=2"));
}

TEST_F(FfmpegAgain, AttachedDepthSurvivesUnlessAFilterMovesThePicture) {
  save_grid("views", 1, 2);
  std::filesystem::create_directory(path("depth"));
  for (int view = 0; view < 2; ++view) save(concat("depth/view_00_0", view, ".png"), pattern(kMap, 3 * view));
  must("gfc encode views --with-depth depth --depth-unit 0.001 -o a.gfc");
  succeed("ffmpeg -i a.gfc -qp 30 b.gfc");
  EXPECT_EQ(checksums("-attached_depth 1 -i b.gfc"), checksums("-pattern_type glob -i 'depth/*.png' -pix_fmt gray16"));
  EXPECT_TRUE(says(must("gfc info b.gfc").out, "0.001 metres"));

  EXPECT_TRUE(says(attempt("ffmpeg -v warning -i a.gfc -vf hflip c.gfc").err, "attached depth is left out"));
  expect_failure("ffmpeg -attached_depth 1 -i c.gfc -f null -", "No depth is attached");
}

TEST_F(FfmpegAgain, ADepthMapStaysOne) {
  save("map.png", pattern(kMap));
  must("gfc encode map.png --depth --depth-unit 0.25 -o a.gfc");
  succeed("ffmpeg -i a.gfc -vf crop=9:7 b.gfc");
  EXPECT_EQ(checksums("-i b.gfc"), checksums("-i map.png -vf crop=9:7 -pix_fmt gray16"));
  EXPECT_TRUE(says(must("gfc info b.gfc").out, "0.25 metres"));
}

TEST_F(FfmpegAgain, NotesAndOtherBlocksSurvive) {
  const std::pair<const char*, std::string> blocks[] = {
      {"exif", std::string("II*\0\x08\0\0\0\1\0\x0f\1\2\0\4\0\0\0GFC\0\0\0\0\0", 26)},
      {"xmp ", "<x:xmpmeta/>"},
      {"prem", "\1"},
      {"ster", "\2\1"},
      {"ilac", "\2"},
      {"dens", std::string("\1\1\0\0\1\1\0\0", 8)},
      {"mine", "an application's own"}};
  for (const auto& [tag, payload] : blocks) {
    write_picture("a.gfc", tag, payload, true);
    succeed("ffmpeg -i a.gfc b.gfc");
    EXPECT_EQ(block_of("b.gfc", tag), payload) << tag;
  }
  if (release() < 8) return;
  write_picture("a.gfc", "prem", "\1", true);
  EXPECT_THAT(probe("a.gfc", "frame=alpha_mode"), ElementsAre("premultiplied"));
  write_picture("a.gfc", "exif", blocks[0].second);
  succeed("ffmpeg -i a.gfc a.png; ffmpeg -i a.png b.gfc");
  EXPECT_TRUE(says(block_of("b.gfc", "exif"), "GFC"));
}

TEST_F(FfmpegAgain, InterlacingSurvives) {
  for (const auto& [order, flags] : {std::pair("tff", "1,1"), {"bff", "1,0"}, {"prog", "0,0"}}) {
    succeed(concat("ffmpeg ", source(2), "-vf setparams=field_mode=", order, " a.gfc; ffmpeg -i a.gfc b.gfc"));
    EXPECT_THAT(probe("b.gfc", "frame=interlaced_frame,top_field_first"), ElementsAre(flags, flags));
  }
}

TEST_F(FfmpegAgain, APairIsStereoToFfmpeg) {
  succeed("ffmpeg " + source(4) + "-grid_cols 2 a.gfc");
  const std::string log = attempt("ffmpeg -v info -i a.gfc -frames:v 2 -vf showinfo -f null -").err;
  EXPECT_THAT(log, testing::ContainsRegex("frame alternate"));
  if (release() >= 7) {
    EXPECT_THAT(log, testing::ContainsRegex("view - left(.|\n)*view id: 1"));
  }
  // As the frames of another decoder would be, with no tags.
  succeed("ffmpeg -i a.gfc -vf metadata=delete b.gfc");
  EXPECT_THAT(probe("b.gfc", "stream=nb_frames:stream_tags=grid_cols"), ElementsAre("4,2"));
}

}  // namespace

#include "ffmpeg_test.h"

namespace {

using testing::ElementsAre;

class FfmpegLightField : public FfmpegTest {
 protected:
  // Leaves field.gfc and its decoded views, both from the command.
  void code_with_the_command() { must("gfc encode views --qp 22 -o field.gfc && gfc decode field.gfc -o decoded"); }
  Names decoded_views() const { return checksums("-pattern_type glob -i 'decoded/*.png'"); }
};

TEST_F(FfmpegLightField, DecodesAsFramesInRowMajorOrder) {
  save_grid("views", 3, 4);
  code_with_the_command();
  EXPECT_EQ(decoded_views().size(), 12U);
  EXPECT_EQ(checksums("-i field.gfc"), decoded_views());
  EXPECT_THAT(probe("field.gfc", "stream=duration,nb_frames:stream_tags=grid_rows,grid_cols"),
              ElementsAre("0.480000,12,3,4"));
  EXPECT_THAT(probe("-framerate 4 field.gfc", "stream=duration"), ElementsAre("3.000000"));
}

TEST_F(FfmpegLightField, GridWithAGapDecodesAsItsPresentViews) {
  save_grid("views", 2, 2);
  std::filesystem::remove(path("views/view_00_01.png"));
  code_with_the_command();
  EXPECT_EQ(checksums("-i field.gfc"), decoded_views());
  EXPECT_THAT(probe("field.gfc", "frame=pts:frame_tags=view_row,view_col"), ElementsAre("0,0,0", "1,1,0", "2,1,1"));
}

TEST_F(FfmpegLightField, FilesOfTheCommandAndOfFfmpegAreInterchangeableInEveryMode) {
  const std::pair<const char*, const char*> same_settings[] = {
      {"--mode predictive --qp 22", "-mode predictive -qp 22"},
      {"--mode exact --max-error 2", "-mode exact -max_error 2"},
      {"--mode superray --qp 10", "-mode superray -qp 10"},
      {"--mode superray-joint --qp 10", "-mode superray-joint -qp 10"},
      {"--mode vq --dictionaries 1 --background 9,8,7", "-mode vq -dictionaries 1 -background 9,8,7"}};
  save_grid("views", 2, 3);
  for (const auto& [command, ffmpeg] : same_settings) {
    SCOPED_TRACE(command);
    must(gfcapps::concat("rm -rf decoded && gfc encode views -o theirs.gfc ", command,
                         " && gfc decode theirs.gfc -o decoded"));
    succeed(
        gfcapps::concat("ffmpeg -pattern_type glob -i 'views/*.png' -grid_rows 2 -grid_cols 3 ", ffmpeg, " ours.gfc"));
    const Names views = decoded_views();
    EXPECT_EQ(checksums("-i theirs.gfc"), views);
    EXPECT_EQ(checksums("-i ours.gfc"), views);
    EXPECT_THAT(checksums("-view 4 -i theirs.gfc"), ElementsAre(views.at(4)));
    must("gfc decode ours.gfc --view 1,0 -o view.png");
    EXPECT_EQ(load("view.png").samples, load("decoded/view_01_00.png").samples);
  }
}

TEST_F(FfmpegLightField, EachViewHasAPacket) {
  succeed("ffmpeg " + source(8) + "-grid_rows 2 -grid_cols 2 -g 1 a.gfc");
  const Names flags = probe("a.gfc", "packet=flags");
  const Names sizes = probe("a.gfc", "packet=size");
  ASSERT_EQ(sizes.size(), 8U);
  size_t total = 0;
  for (size_t i = 0; i < sizes.size(); ++i) {
    EXPECT_EQ(flags[i][0] == 'K', i % 4 == 0) << i;
    total += std::stoi(sizes[i]);
  }
  EXPECT_GE(total, read("a.gfc").size());
  EXPECT_LE(total, read("a.gfc").size() + sizes.size());
}

TEST_F(FfmpegLightField, SlabsFollowEachOther) {
  succeed("ffmpeg " + source(4) + "-grid_slabs 2 -grid_cols 2 a.gfc");
  EXPECT_THAT(probe("a.gfc", "frame_tags=view_slab,view_col"), ElementsAre("0,0", "0,1", "1,0", "1,1"));
}

TEST_F(FfmpegLightField, IncompleteLastOneHasGapsAndLosesNothing) {
  const std::string encode = "ffmpeg " + source(7) + "-grid_rows 2 -grid_cols 2 -c:v gfc -lossless 1 ";
  for (const char* file : {"a.gfc", "a.mkv"}) {
    const Outcome outcome = attempt(encode + "-v warning " + file);
    EXPECT_EQ(outcome.status, 0);
    EXPECT_TRUE(says(outcome.err, "only 3 of its 4 views"));
    EXPECT_EQ(checksums(gfcapps::concat("-i ", file)), checksums(source(7)));
  }
  expect_failure(encode + "-err_detect explode a.gfc", "only 3 of its 4 views");
}

TEST_F(FfmpegLightField, DecoderGivesARegion) {
  succeed("ffmpeg " + source(4, "yuv420p") + "-grid_rows 2 -grid_cols 2 -regions 1 a.gfc");
  EXPECT_EQ(checksums("-region 4,2,9,7 -i a.gfc"), checksums("-i a.gfc -vf crop=9:7:4:2:exact=1"));
  expect_failure("ffmpeg -region 3,2,8,8 -i a.gfc -f null -", "chroma sample");
  expect_failure("ffmpeg -region 20,2,8,8 -i a.gfc -f null -", gfc_result_name(GFC_ERROR_ARGUMENT));
  expect_failure("ffmpeg -region 1,2,3 -i a.gfc -f null -", "not '1,2,3'");
}

TEST_F(FfmpegLightField, DecoderPicksOneViewOfEach) {
  succeed("ffmpeg " + source(8) + "-grid_rows 2 -grid_cols 2 a.gfc");
  const Names all = checksums("-i a.gfc");
  EXPECT_THAT(checksums("-view 2 -i a.gfc"), ElementsAre(all.at(2), all.at(6)));
  EXPECT_THAT(probe("-view 2 a.gfc", "frame=pts"), ElementsAre("0", "4"));
  expect_failure("ffmpeg -view 4 -i a.gfc -f null -", "view");
}

TEST_F(FfmpegLightField, PickedViewIsOneImage) {
  succeed("ffmpeg " + source(6) + "-grid_rows 2 -grid_cols 3 a.gfc; ffmpeg -view 4 -i a.gfc view.png");
  EXPECT_THAT(checksums("-i view.png"), ElementsAre(checksums("-i a.gfc").at(4)));
}

TEST_F(FfmpegLightField, DecoderKeepsToItsLimits) {
  succeed("ffmpeg " + source(4) + "-grid_rows 2 -grid_cols 2 a.gfc");
  expect_failure("ffmpeg -max_views 3 -i a.gfc -f null -", gfc_result_name(GFC_ERROR_LIMIT));
  expect_failure("ffmpeg -max_total_pixels 1535 -i a.gfc -f null -", "1535");
  expect_failure("ffmpeg -max_pixels 383 -i a.gfc -f null -", "383");
  expect_failure("ffmpeg -max_memory 1001 -i a.gfc -f null -", "memory, above the limit of 1001");
  expect_failure("ffmpeg -max_work 1002 -i a.gfc -f null -", "work, above the limit of 1002");
}

}  // namespace

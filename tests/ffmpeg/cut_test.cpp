// Copies that start or end anywhere, key packets alone, and files of the first release.
#include <set>

#include "ffmpeg_test.h"

namespace {

using gfcapps::concat;
using testing::ElementsAre;

struct Kind {
  const char* name;
  int frames;
  const char* options;
  int group;   // In FFmpeg's frames.
  int middle;  // The view that needs no other.
};

void PrintTo(const Kind& kind, std::ostream* stream) { *stream << kind.name; }

constexpr Kind kKinds[] = {{"picture", 1, "", 1, 0},
                           {"light_field", 9, "-grid_rows 3 -grid_cols 3", 9, 4},
                           {"video", 36, "-g 28", 28, 0},
                           {"multi_view_video", 24, "-grid_cols 3 -g 5", 15, 1}};

class FfmpegCut : public FfmpegTest, public testing::WithParamInterface<std::tuple<Kind, const char*>> {
 protected:
  void SetUp() override {
    ASSERT_NO_FATAL_FAILURE(FfmpegTest::SetUp());
    for (int frame = 0; frame < kind_.frames; ++frame) save(concat(frame, ".png"), pattern(kSmall, frame));
    succeed(concat("ffmpeg -i %d.png -effort 1 ", kind_.options, " whole.gfc; ffmpeg -i whole.gfc -c copy ", file_));
    all_ = checksums("-i whole.gfc");
    ASSERT_EQ(std::ssize(std::set(all_.begin(), all_.end())), kind_.frames);
  }

  Names frames(int first, int end) const { return {all_.begin() + first, all_.begin() + std::min(end, kind_.frames)}; }

  // Into the same container, and into a .gfc file that the command also takes.
  void expect_copy(const std::string& options, const Names& expected) const {
    for (const std::string& copy : {"cut" + file_, std::string("cut.gfc")}) {
      SCOPED_TRACE(concat(options, ' ', copy));
      succeed(concat("ffmpeg -i ", file_, " -c copy ", options, ' ', copy));
      EXPECT_EQ(checksums("-xerror -i " + copy), expected);
    }
    must("gfc verify cut.gfc");
  }

  const Kind kind_ = std::get<0>(GetParam());
  const std::string file_ = concat("a.", std::get<1>(GetParam()));
  Names all_;
};

TEST_P(FfmpegCut, CopyHoldsTheFramesThatWereAskedFor) {
  expect_copy("", all_);
  for (const int count : {1, 2, 7, 20}) expect_copy(concat("-frames:v ", count), frames(0, count));
  expect_copy("-t 0.19", frames(0, 5));
}

TEST_P(FfmpegCut, SeekingStartsAtAGroup) {
  const int last_group = (kind_.frames - 1) / kind_.group * kind_.group;
  expect_copy(concat("-ss ", 40 * last_group, "ms"), frames(last_group, kind_.frames));

  const int frame = kind_.frames - 1 - kind_.frames / 8;
  // NUT's index lacks the last group, whatever the codec: its demuxer goes back further, or complains and copes.
  const bool is_nut = file_ == "a.nut";
  const std::string seek = concat(is_nut ? "-v fatal" : "", " -ss ", 40 * frame, "ms -i ", file_);
  EXPECT_EQ(checksums(seek), frames(frame, kind_.frames));
  succeed(concat("ffmpeg ", seek, " -c copy late", file_));
  // MP4 and MOV hide the frames that come before the time.
  const int start = file_ == "a.mp4" || file_ == "a.mov" ? frame : last_group;
  EXPECT_THAT(checksums("-xerror -i late" + file_),
              testing::AnyOf(frames(start, kind_.frames), frames(is_nut ? 0 : start, kind_.frames)));
}

TEST_P(FfmpegCut, KeyPacketsDecodeByThemselves) {
  Names keys;
  Names middles;
  for (int frame = 0; frame < kind_.frames; frame += kind_.group) {
    keys.push_back(all_[frame]);
    middles.push_back(all_[frame + kind_.middle]);
  }
  EXPECT_EQ(checksums("-skip_frame nokey -i " + file_), middles);
  Names key_times = probe(file_, "frame=key_frame,pts");
  std::erase_if(key_times, [](const std::string& frame) { return frame[0] != '1'; });
  EXPECT_EQ(probe("-skip_frame nokey " + file_, "frame=key_frame,pts"), key_times);
  // Packets that are read to probe a stream are never discarded, and the Matroska demuxer discards none at all.
  EXPECT_EQ(checksums("-probesize 32 -discard nokey -i " + file_), file_ == "a.mkv" ? all_ : keys);
}

INSTANTIATE_TEST_SUITE_P(
    All, FfmpegCut, testing::Combine(testing::ValuesIn(kKinds), testing::Values("gfc", "mkv", "mp4", "mov", "nut")),
    [](const auto& test) { return concat(std::get<0>(test.param).name, '_', std::get<1>(test.param)); });

using FfmpegThumbnail = FfmpegTest;

TEST_F(FfmpegThumbnail, DecodesTheMiddleViewAlone) {
  succeed("ffmpeg " + source(25) + "-grid_rows 5 -grid_cols 5 a.gfc");
  const std::string ffmpeg = concat("ffmpeg -max_total_pixels ", kSmall.width * kSmall.height);
  succeed(ffmpeg + " -skip_frame nokey -i a.gfc -frames:v 1 a.png");
  EXPECT_THAT(checksums("-i a.png"), ElementsAre(checksums("-i a.gfc").at(12)));
  expect_failure(ffmpeg + " -i a.gfc -frames:v 1 b.png", gfc_result_name(GFC_ERROR_LIMIT));
}

class FfmpegReleased : public FfmpegTest {
 protected:
  void SetUp() override {
    ASSERT_NO_FATAL_FAILURE(FfmpegTest::SetUp());
    must("cp '" GFC_PLUGIN_FOLDER "'/../tests/ffmpeg/released/* .");
  }
};

TEST_F(FfmpegReleased, FilesStillPlayAndCopy) {
  for (const std::string file : {"fields.gfc", "fields.mkv", "fields.mov", "fields.nut", "pictures.mkv"}) {
    SCOPED_TRACE(file);
    const Names expected = checksums_in(read(file.substr(0, file.find('.')) + ".crc"));
    EXPECT_EQ(checksums("-xerror -i " + file), expected);
    for (const char* copy : {"a.gfc", "a.mkv", "a.mp4"}) {
      succeed(concat("ffmpeg -i ", file, " -c copy ", copy));
      EXPECT_EQ(checksums(concat("-xerror -i ", copy)), expected) << copy;
    }
  }
  const Names fields = checksums_in(read("fields.crc"));
  EXPECT_THAT(checksums("-skip_frame nokey -i fields.mkv"), ElementsAre(fields.at(1), fields.at(7)));
  EXPECT_EQ(checksums("-xerror -i tiny-views.nut").size(), 64U);
}

}  // namespace

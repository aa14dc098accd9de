#include "ffmpeg_test.h"

namespace {

// Three light fields of two views each.
class FfmpegDamage : public FfmpegTest {
 protected:
  void SetUp() override {
    ASSERT_NO_FATAL_FAILURE(FfmpegTest::SetUp());
    succeed("ffmpeg " + source(6) + "-grid_cols 2 -g 1 whole.gfc");
    file_ = read("whole.gfc");
    frames_ = checksums("-i whole.gfc");
    for (const std::string& position : probe("whole.gfc", "packet=pos")) packet_starts_.push_back(std::stoi(position));
    ASSERT_EQ(packet_starts_.size(), 6U);
  }

  Names frames_without_unit(int unit) const {
    Names frames = frames_;
    frames.erase(frames.begin() + 2 * unit, frames.begin() + 2 * unit + 2);
    return frames;
  }

  // `ffmpeg` is the command as far as its input.
  void expect_loss(const std::string& ffmpeg, const Names& survivors) const {
    const Outcome outcome = attempt(ffmpeg + " -fps_mode passthrough -f framecrc -");
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_THAT(outcome.err, testing::ContainsRegex("damaged|truncated|not a GFC file|unsupported"));
    EXPECT_EQ(checksums_in(outcome.out), survivors);
  }

  void flip(size_t offset) const {
    std::string damaged = file_;
    damaged.at(offset) ^= 0x10;
    write("damaged.gfc", damaged);
  }

  std::string file_;
  Names frames_;
  std::vector<size_t> packet_starts_;
};

TEST_F(FfmpegDamage, FlippedBitLosesOnlyItsUnit) {
  const size_t start = packet_starts_[2];
  for (const size_t offset : {start, start + 4, start + 6, start + 12, packet_starts_[3], packet_starts_[4] - 1}) {
    SCOPED_TRACE(offset - start);
    flip(offset);
    expect_loss("ffmpeg -i damaged.gfc", frames_without_unit(1));
    expect_loss("cat damaged.gfc | ffmpeg -i -", frames_without_unit(1));
    expect_failure("ffmpeg -xerror -i damaged.gfc -f null -", "gfc @");
  }
}

TEST_F(FfmpegDamage, FirstHeadMayBeTheDamagedOne) {
  flip(12);
  expect_loss("ffmpeg -i damaged.gfc", frames_without_unit(0));
}

TEST_F(FfmpegDamage, JunkBetweenUnitsIsPassedOver) {
  // Around the size of the demuxer's reads, so that the next signature straddles two of them.
  for (const size_t junk : {1, 65533, 65535, 200000}) {
    SCOPED_TRACE(junk);
    write("damaged.gfc", std::string(file_).insert(packet_starts_[2], junk, 'x'));
    expect_loss("ffmpeg -i damaged.gfc", frames_);
  }
}

TEST_F(FfmpegDamage, TruncatedFileKeepsItsWholePackets) {
  for (const size_t size : {packet_starts_[4] + 2, packet_starts_[4] + 9, packet_starts_[5], file_.size() - 1}) {
    SCOPED_TRACE(size);
    write("damaged.gfc", file_.substr(0, size));
    expect_loss("ffmpeg -i damaged.gfc", Names(frames_.begin(), frames_.end() - (size < packet_starts_[5] ? 2 : 1)));
  }
}

TEST_F(FfmpegDamage, FileWithNothingToDecodeFails) {
  write("a.gfc", file_.substr(0, packet_starts_[1] - 1));
  expect_failure("ffmpeg -i a.gfc a.png", "ends inside a unit");
  write("a.gfc", "This is no picture.");
  expect_failure("ffmpeg -f gfc -i a.gfc a.png", gfc_result_name(GFC_ERROR_NOT_GFC));
  expect_failure("ffmpeg -i a.gfc a.png", "signature");
  EXPECT_FALSE(std::filesystem::exists(path("a.png")));
}

TEST_F(FfmpegDamage, DamagedHeadInMatroskaLosesOnlyItsUnit) {
  succeed("ffmpeg -i whole.gfc -c copy a.mkv");
  std::string matroska = read("a.mkv");
  matroska.at(matroska.find(file_.substr(packet_starts_[2], packet_starts_[3] - packet_starts_[2])) + 12) ^= 0x10;
  write("a.mkv", matroska);
  expect_loss("ffmpeg -i a.mkv", frames_without_unit(1));
}

TEST_F(FfmpegDamage, LostPacketLosesOnlyItsFrame) {
  succeed("ffmpeg -i whole.gfc -c copy -frames:v 3 start.mkv; ffmpeg -ss 0.16 -i whole.gfc -c copy end.mkv");
  write("list", "file start.mkv\nfile end.mkv\n");
  frames_.erase(frames_.begin() + 3);
  EXPECT_EQ(checksums("-f concat -i list"), frames_);
}

}  // namespace

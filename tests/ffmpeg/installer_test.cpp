#include "ffmpeg_test.h"

namespace {

// Works on a copy of the files that the installer edits, taken from the tree in which it has run.
class FfmpegInstaller : public FfmpegTest {
 protected:
  static constexpr const char* kInstall = "'" GFC_PLUGIN_FOLDER "/install.py' tree";

  void SetUp() override {
    ASSERT_NO_FATAL_FAILURE(FfmpegTest::SetUp());
    must("mkdir tree && tree=$PWD/tree && cd '" GFC_FFMPEG_FOLDER
         "/source' && cp --parents configure "
         "libavcodec/Makefile libavcodec/allcodecs.c libavcodec/codec_desc.c libavcodec/codec_id.h "
         "libavcodec/version_major.h libavformat/Makefile libavformat/allformats.c libavformat/img2.c "
         "libavformat/riff.c \"$tree\"");
    configure_ = read("tree/configure");
    must("sed -i /gfc/d tree/configure");
  }

  std::string configure_;
};

TEST_F(FfmpegInstaller, AddsWhatIsMissingAndThenChangesNothing) {
  must(kInstall);
  EXPECT_TRUE(read("tree/configure") == configure_);
  EXPECT_TRUE(says(read("tree/libavcodec/libgfcdec.c"), "ff_gfc_decoder"));
  EXPECT_TRUE(says(must(kInstall).out, ": 0 files changed"));
}

TEST_F(FfmpegInstaller, LeavesAnUnexpectedTreeAlone) {
  write("tree/libavformat/riff.c", "/* Rewritten. */\n");
  expect_refusal(kInstall, 1, {"libavformat/riff.c", "nothing was changed"});
  std::filesystem::remove(path("tree/libavformat/riff.c"));
  expect_refusal(kInstall, 1, {"libavformat/riff.c", "nothing was changed"});
  write("tree/libavcodec/version_major.h", "#define LIBAVCODEC_VERSION_MAJOR  58\n");
  expect_refusal(kInstall, 1, {"not the source of FFmpeg 5.1 or 7.1"});
}

}  // namespace

// The installer, and what the built FFmpeg offers.
#include "ffmpeg_test.h"

namespace {

// Works on a copy of the files that the installer edits, taken from the tree in which it has run.
class FfmpegInstaller : public FfmpegTest {
 protected:
  static constexpr const char* kInstall = "'" GFC_PLUGIN_FOLDER "/install.py' tree";

  void SetUp() override {
    ASSERT_NO_FATAL_FAILURE(FfmpegTest::SetUp());
    must("mkdir tree && tree=$PWD/tree && cd '" + ffmpeg_folder() +
         "/source' && grep -rliE '(\\b|_|lib)gfc(\\b|_)' configure doc fftools libavcodec libavformat libavutil "
         "tests/Makefile |"
         "grep -v gfc | xargs cp --parents --target-directory \"$tree\" libavcodec/version_major.h");
    configure_ = read("tree/configure");
    must("sed -i /gfc/d tree/configure");
  }

  std::string configure_;
};

TEST_F(FfmpegInstaller, AddsWhatIsMissingAndThenChangesNothing) {
  must(kInstall);
  EXPECT_TRUE(read("tree/configure") == configure_);
  EXPECT_TRUE(says(read("tree/libavcodec/libgfcdec.c"), "GFC_DECODER(gfc)"));
  EXPECT_TRUE(says(must(kInstall).out, ": 0 files changed"));
}

TEST_F(FfmpegInstaller, LeavesAnUnexpectedTreeAlone) {
  write("tree/libavformat/riff.c", "/* Rewritten. */\n");
  expect_refusal(kInstall, 1, {"libavformat/riff.c", "nothing was changed"});
  std::filesystem::remove(path("tree/libavformat/riff.c"));
  expect_refusal(kInstall, 1, {"libavformat/riff.c", "nothing was changed"});
  write("tree/configure", configure_ + "gfc_parser_deps=libgfc\n");
  expect_refusal(kInstall, 1, {"another version of this installer", "nothing was changed"});
  write("tree/libavcodec/version_major.h", "#define LIBAVCODEC_VERSION_MAJOR  58\n");
  expect_refusal(kInstall, 1, {"not the source of FFmpeg 5.1, 7.1, 8.1 or 9.0"});
}

TEST_F(FfmpegInstaller, ExportsPatchesThatGitTakes) {
  const std::string identity = "export GIT_{AUTHOR,COMMITTER}_{NAME=Test,EMAIL=test@example.org}; ";
  const std::string untouched = read("tree/configure");
  must("bash -c \"" + identity + "'" GFC_PLUGIN_FOLDER "/export_patches.py' tree patches\"");
  EXPECT_TRUE(read("tree/configure") == untouched);
  must("bash -c '" + identity +
       "cd tree && git init -q && git add . && git commit -qm start && git am ../patches/*.patch'");
  EXPECT_TRUE(read("tree/configure") == configure_);
  EXPECT_TRUE(says(must(kInstall).out, ": 0 files changed"));
}

using FfmpegBuild = FfmpegTest;

TEST_F(FfmpegBuild, DocumentsEveryOption) {
  for (const char* part : {"encoder", "decoder", "demuxer"}) {
    const std::string options =
        succeed(gfcapps::concat("ffmpeg -h ", part, "=gfc | sed -n 's/^  -\\([a-z_]*\\) .*/\\1/p'"));
    EXPECT_NE(options, "");
    EXPECT_EQ(options,
              succeed(gfcapps::concat("sed -n 's/^@item //p' '" GFC_PLUGIN_FOLDER "/doc/gfc_", part, ".texi'")));
    succeed("echo '" + options + "' | xargs -I{} grep -qw -- -{} '" GFC_PLUGIN_FOLDER "/../docs/ffmpeg.md'");
  }
}

TEST_F(FfmpegBuild, ReadsAndWritesTheCommonFormats) {
  if (says(succeed("ffmpeg -version"), "--extra-version=small")) GTEST_SKIP() << "the small build has few formats";
  succeed("ffmpeg " + source(1) + "in.gfc");
  for (const std::string output :
       {"a.png", "a.jpg", "a.tiff", "a.ppm", "a.bmp", "-c:v ffv1 a.mkv", "-c:v rawvideo a.nut",
        "-pix_fmt yuv420p a.webm", "-pix_fmt yuv420p -c:v vp9 a.mp4"}) {
    const std::string file = output.substr(output.rfind("a."));
    succeed(gfcapps::concat("ffmpeg -i in.gfc -vf scale=48:32 ", output, "; ffmpeg -i ", file, " back.gfc"));
    EXPECT_THAT(probe("back.gfc", "stream=width,height"), testing::ElementsAre("48,32")) << output;
  }
  EXPECT_EQ(succeed("ffmpeg -decoders | grep -c '^ V..... \\(h264\\|hevc\\) '"), "2\n");
}

TEST_F(FfmpegBuild, KeepsSoundAndPicksThumbnails) {
  if (says(succeed("ffmpeg -version"), "--extra-version=small")) GTEST_SKIP() << "the small build has few formats";
  succeed("ffmpeg " + source(5) + "-f lavfi -i sine=d=0.2 -c:v gfc -c:a libopus a.mkv");
  for (const auto& [file, codec] : {std::pair("b.mp4", "aac"), {"b.mkv", "ac3"}, {"b.nut", "mp2"}}) {
    succeed(gfcapps::concat("ffmpeg -i a.mkv -c:v gfc ", file));
    EXPECT_THAT(probe(file, "stream=codec_name"), testing::ElementsAre("gfc", codec));
  }
  succeed("ffmpeg -i b.mp4 -vf thumbnail -frames:v 1 a.png");
  EXPECT_EQ(load("a.png").format, kSmall);
}

TEST_F(FfmpegBuild, PassesItsFateTests) {
  const Outcome outcome = must("MAKEFLAGS= make -C '" + ffmpeg_folder() + "/objects' fate-libgfc");
  EXPECT_TRUE(says(outcome.out, "libgfc-mp4"));
}

TEST_F(FfmpegBuild, LibrariesServeProgramsInC) {
  const auto run_program = [&](const std::string& path) {
    return succeed("export PKG_CONFIG_PATH='" + ffmpeg_folder() +
                   "/lib/pkgconfig'; ${CC:-cc} ${CFLAGS:-} -Wall '" GFC_PLUGIN_FOLDER "/../" + path +
                   "' $(pkg-config --cflags --libs libavcodec); ./a.out >log || { cat log >&2; false; }; cat log");
  };
  EXPECT_EQ(run_program("docs/examples/through_libavcodec.c"), "4 exact views\n");
  EXPECT_EQ(run_program("tests/ffmpeg/api_checks.c"), "all checks hold\n");
}

}  // namespace

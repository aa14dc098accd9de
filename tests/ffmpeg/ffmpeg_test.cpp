#include "ffmpeg_test.h"

#include <csignal>
#include <cstdlib>
#include <sstream>
#include <stdexcept>

namespace {

Names lines_of(const std::string& text) {
  Names lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) {
    if (!line.empty() && line[0] != '#') lines.push_back(line);
  }
  return lines;
}

}  // namespace

std::string FfmpegTest::ffmpeg_folder() {
  const char* chosen = std::getenv("GFC_FFMPEG_FOLDER");
  return chosen != nullptr ? chosen : GFC_FFMPEG_FOLDER;
}

void FfmpegTest::SetUp() {
  ASSERT_TRUE(std::filesystem::exists(ffmpeg_folder() + "/bin/ffmpeg")) << "build the target `ffmpeg` first";
}

std::string FfmpegTest::source(int frames, const std::string& pixel_format) {
  return gfcapps::concat("-r 25 -f lavfi -i testsrc=size=24x16:rate=2:duration=", 500 * frames,
                         "ms,format=", pixel_format, ' ');
}

CommandTest::Outcome FfmpegTest::attempt(const std::string& script) const {
  return run("set -e; programs='" + ffmpeg_folder() +
             "/bin'\n"
             "ffmpeg() { \"$programs/ffmpeg\" -v error -nostdin -y \"$@\"; }\n"
             "ffprobe() { \"$programs/ffprobe\" -v error \"$@\"; }\n" +
             script);
}

std::string FfmpegTest::succeed(const std::string& script) const {
  const Outcome outcome = attempt(script);
  if (outcome.status != 0 || !outcome.err.empty()) {
    throw std::runtime_error(gfcapps::concat(script, " exited ", outcome.status, ": ", outcome.err));
  }
  return outcome.out;
}

void FfmpegTest::expect_failure(const std::string& script, const std::string& phrase) const {
  SCOPED_TRACE(script);
  const Outcome outcome = attempt(script);
  EXPECT_NE(outcome.status, 0);
  EXPECT_NE(outcome.status, 128 + SIGSEGV);
  EXPECT_NE(outcome.status, 128 + SIGABRT);
  EXPECT_TRUE(says(outcome.err, phrase));
}

Names FfmpegTest::probe(const std::string& file, const std::string& entries) const {
  return lines_of(succeed(gfcapps::concat("ffprobe -of csv=p=0 -show_entries ", entries, ' ', file)));
}

Names FfmpegTest::checksums(const std::string& input) const {
  return checksums_in(succeed(gfcapps::concat("ffmpeg ", input, " -fps_mode passthrough -f framecrc -")));
}

Names FfmpegTest::checksums_in(const std::string& listing) {
  Names lines = lines_of(listing);
  for (std::string& line : lines) line.erase(0, line.rfind(' ') + 1);
  return lines;
}

#include "ffmpeg_test.h"

#include <csignal>
#include <cstdlib>
#include <nlohmann/json.hpp>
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

std::string values_of(const nlohmann::ordered_json& entries) {
  std::string line;
  for (const auto& [key, value] : entries.items()) {
    if (value.is_array()) continue;
    const std::string text = value.is_object()   ? values_of(value)
                             : value.is_string() ? value.get<std::string>()
                                                 : value.dump();
    line += (line.empty() || text.empty() ? "" : ",") + text;
  }
  return line;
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
  const auto report =
      nlohmann::ordered_json::parse(succeed(gfcapps::concat("ffprobe -of json -show_entries ", entries, ' ', file)));
  Names lines;
  for (const auto& section : report) {
    if (section.is_object()) lines.push_back(values_of(section));
    if (section.is_array()) std::ranges::transform(section, std::back_inserter(lines), values_of);
  }
  return lines;
}

Names FfmpegTest::checksums(const std::string& input) const {
  return checksums_in(succeed(gfcapps::concat("ffmpeg ", input, " -fps_mode passthrough -f framecrc -")));
}

Names FfmpegTest::checksums_in(const std::string& listing) {
  Names lines = lines_of(listing);
  for (std::string& line : lines) line.erase(0, line.rfind(' ') + 1);
  return lines;
}

std::string FfmpegTest::block_of(const std::string& file, const char* tag) const {
  gfcpp::Description description;
  description.probe(bytes_of(read(file)));
  const gfcpp::Bytes block = description.metadata(tag);
  return {block.begin(), block.end()};
}

gfcpp::Bytes FfmpegTest::bytes_of(const std::string& text) {
  return {reinterpret_cast<const uint8_t*>(text.data()), text.size()};
}

int FfmpegTest::release() const { return std::stoi(succeed("ffmpeg -version | cut -d ' ' -f 3")); }

#pragma once

#include <gmock/gmock.h>

#include <string>

#include "command_test.h"
#include "common/text.h"

// Runs shell scripts in which `ffmpeg` and `ffprobe` are the built ones, never the system's, and print only errors.
class FfmpegTest : public CommandTest {
 protected:
  // Where FFmpeg was built: the environment's GFC_FFMPEG_FOLDER, or else that of the target `ffmpeg`.
  static std::string ffmpeg_folder();
  // Input options for a moving test pattern of 24x16 pixels at 25 frames a second.
  static std::string source(int frames, const std::string& pixel_format = "rgb24");

  Outcome attempt(const std::string& script) const;
  // Returns the standard output. Throws if the script fails or reports an error.
  std::string succeed(const std::string& script) const;
  void expect_failure(const std::string& script, const std::string& phrase) const;

  // The values of ffprobe's -show_entries, one line for each stream, packet or frame; no side data.
  Names probe(const std::string& file, const std::string& entries) const;
  // The checksum of each decoded frame. `input` is ffmpeg's input options, with -i.
  Names checksums(const std::string& input) const;
  // The last field of each line that the framecrc muxer wrote.
  static Names checksums_in(const std::string& listing);

  // A block of the first unit's metadata.
  std::string block_of(const std::string& file, const char* tag) const;
  static gfcpp::Bytes bytes_of(const std::string& text);
  // FFmpeg's major version.
  int release() const;

  void SetUp() override;
};

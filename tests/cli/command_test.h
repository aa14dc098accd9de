#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <string>
#include <vector>

#include "common/picture.h"
#include "gfc/gfc.hpp"

using Names = std::vector<std::string>;

// A smooth pattern that differs in each channel, moved sideways by `shift` pixels.
gfcapps::Picture pattern(const gfcapps::PictureFormat& format, int shift = 0);

// A .gfc file made through the library, for what the command cannot make.
std::string encode_unit(const gfcpp::Description& description, const gfcpp::PullView& pull);

// Runs shell commands in an empty folder, with the built programs on the path.
class CommandTest : public testing::Test {
 protected:
  static constexpr gfcapps::PictureFormat kSmall = {.width = 24, .height = 16};

  struct Outcome {
    int status = 0;
    std::string out;
    std::string err;
  };

  CommandTest();
  ~CommandTest() override;

  Outcome run(const std::string& command) const;
  // Fails the test unless the command succeeds.
  Outcome must(const std::string& command) const;
  // Expects the exit status, a message with all the phrases, and no change to any file.
  void expect_refusal(const std::string& command, int status, const Names& phrases) const;
  // A number from the command's JSON output, by JSON pointer.
  double figure(const std::string& command, const std::string& pointer) const;
  double psnr(const std::string& compared) const { return figure("gfc compare --json " + compared, "/psnr"); }

  std::filesystem::path path(const std::string& name) const { return folder_ / name; }
  std::string read(const std::string& name) const;
  void write(const std::string& name, const std::string& bytes) const;
  gfcapps::Picture load(const std::string& name) const;
  // In the format of the extension.
  void save(const std::string& name, const gfcapps::Picture& picture) const;
  // A different pattern under each name.
  void save_views(const std::string& folder, const Names& names) const;
  // view_RR_CC.png.
  void save_grid(const std::string& folder, int rows, int columns) const;
  // Everything below a folder, sorted.
  Names list(const std::string& folder) const;

 private:
  std::filesystem::path folder_;
};

// Whether the text has the phrase.
testing::AssertionResult says(const std::string& text, const std::string& phrase);

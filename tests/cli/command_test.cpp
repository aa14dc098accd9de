#include "command_test.h"

#include <sys/wait.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <map>
#include <nlohmann/json.hpp>
#include <sstream>

#include "base/files.h"
#include "common/text.h"

namespace fs = std::filesystem;

gfcapps::Picture pattern(const gfcapps::PictureFormat& format, int shift) {
  gfcapps::Picture picture(format);
  for (int y = 0; y < format.height; ++y) {
    uint16_t* sample = picture.row(y);
    for (int x = 0; x < format.width; ++x) {
      for (int c = 0; c < format.channels(); ++c) {
        const double wave = std::sin(0.37 * (x + shift) + c) + std::cos(0.23 * y * (c + 1) + 0.11 * (x + shift));
        *sample++ = std::lround((0.5 + wave / 4.2) * format.max_value);
      }
    }
  }
  return picture;
}

std::string encode_unit(const gfcpp::Description& description, const gfcpp::PullView& pull) {
  std::string file;
  gfcpp::Encoder encoder;
  encoder.set(GFC_ENCODER_QP, 0);
  encoder.encode(description, pull, [&](gfcpp::Bytes data) { file.append(data.begin(), data.end()); });
  return file;
}

testing::AssertionResult says(const std::string& text, const std::string& phrase) {
  if (text.find(phrase) != std::string::npos) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "no \"" << phrase << "\" in: " << text;
}

CommandTest::CommandTest() {
  std::string root = fs::temp_directory_path() / "gfc-test-XXXXXX";
  if (mkdtemp(root.data()) == nullptr) throw std::runtime_error("cannot make " + root);
  folder_ = fs::path(root) / "files";
  fs::create_directory(folder_);
}

CommandTest::~CommandTest() {
  std::error_code ignored;
  fs::remove_all(folder_.parent_path(), ignored);
}

CommandTest::Outcome CommandTest::run(const std::string& command) const {
  const std::string script =
      gfcapps::concat("cd '", folder_.string(), "' && PATH='" GFC_PROGRAM_FOLDER "':\"$PATH\" && {\n", command,
                      "\n} </dev/null >../out 2>../err");
  const int status = std::system(script.c_str());  // NOLINT(bugprone-command-processor): tests are shell commands.
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read("../out"), read("../err")};
}

CommandTest::Outcome CommandTest::must(const std::string& command) const {
  Outcome outcome = run(command);
  if (outcome.status != 0)
    throw std::runtime_error(gfcapps::concat(command, " exited ", outcome.status, ": ", outcome.err));
  return outcome;
}

void CommandTest::expect_refusal(const std::string& command, int status, const Names& phrases) const {
  SCOPED_TRACE(command);
  const auto snapshot = [this] {
    std::map<std::string, std::string> files;
    for (const std::string& name : list(".")) files[name] = fs::is_regular_file(path(name)) ? read(name) : "";
    return files;
  };
  const auto before = snapshot();
  const Outcome outcome = run(command);
  EXPECT_EQ(outcome.status, status) << outcome.err;
  EXPECT_EQ(outcome.out, "");
  for (const std::string& phrase : phrases) EXPECT_TRUE(says(outcome.err, phrase));
  EXPECT_TRUE(snapshot() == before) << "files changed: " << gfcapps::abridged(list("."));
}

double CommandTest::figure(const std::string& command, const std::string& pointer) const {
  return nlohmann::json::parse(must(command).out).at(nlohmann::json::json_pointer(pointer));
}

std::string CommandTest::read(const std::string& name) const {
  const std::ifstream file(path(name), std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + name);
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

void CommandTest::write(const std::string& name, const std::string& bytes) const {
  fs::create_directories(path(name).parent_path());
  std::ofstream(path(name), std::ios::binary) << bytes;
}

gfcapps::Picture CommandTest::load(const std::string& name) const {
  return gfcapps::cli::read_picture({gfcapps::cli::files(), path(name)});
}

void CommandTest::save(const std::string& name, const gfcapps::Picture& picture) const {
  fs::create_directories(path(name).parent_path());
  gfcapps::cli::write_picture(picture, path(name),
                              gfcapps::cli::files().is_image_name(name) ? GFC_FILE_AUTO : GFC_FILE_PNG);
}

void CommandTest::save_views(const std::string& folder, const Names& names) const {
  int shift = 0;
  for (const std::string& name : names) save(fs::path(folder) / name, pattern(kSmall, shift++));
}

void CommandTest::save_grid(const std::string& folder, int rows, int columns) const {
  Names names;
  for (int i = 0; i < rows * columns; ++i) {
    names.push_back(gfcapps::concat("view_", gfcapps::zero_padded(i / columns, 2), '_',
                                    gfcapps::zero_padded(i % columns, 2), ".png"));
  }
  save_views(folder, names);
}

Names CommandTest::list(const std::string& folder) const {
  Names names;
  for (const auto& entry : fs::recursive_directory_iterator(path(folder))) {
    names.push_back(entry.path().lexically_relative(path(folder)));
  }
  std::sort(names.begin(), names.end());
  return names;
}

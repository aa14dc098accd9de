// The subcommands. Each throws Failure or UsageError when it cannot finish.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "gfc/gfc.h"
#include "image/image_file.h"
#include "views/gfc_file.h"
#include "views/grid_finder.h"

namespace cli {

struct EncodeOptions {
  std::vector<std::string> inputs;
  std::string output;
  GridHints grid;
  std::map<gfc_encoder_option, double> settings;
};
void encode(const EncodeOptions& options);

// What the subcommands that read a .gfc file share.
struct ReadOptions {
  std::string input;
  Selection selection;
  int threads = 0;
};

struct DecodeOptions : ReadOptions {
  std::string output;
  std::optional<FileType> format;
  bool salvage = false;
};
void decode(const DecodeOptions& options);

struct InfoOptions : ReadOptions {
  bool json = false;
};
void info(const InfoOptions& options);

void verify(const ReadOptions& options);

struct CompareOptions {
  std::string first;
  std::string second;
  GridHints grid;
  std::optional<int> frame;
  int threads = 0;
  bool json = false;
};
void compare(const CompareOptions& options);

}  // namespace cli

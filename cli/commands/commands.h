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

// Each number is 0 unless it was given.
struct DepthOptions {
  bool is_depth = false;
  std::vector<std::string> attached;  // As the inputs are: one image, or a folder for each slab.
  double unit = 0;
  double float_step = 0;
  std::vector<std::string> views;  // Left, middle and right.
  double disparity_scale = 0;
};

struct EncodeOptions {
  std::vector<std::string> inputs;
  std::string output;
  GridHints grid;
  std::map<gfc_encoder_option, double> settings;
  DepthOptions depth;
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
  std::string depth_output;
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
  double float_step = 0;
  bool json = false;
};
void compare(const CompareOptions& options);

struct SynthesizeOptions {
  std::string input;
  std::vector<std::string> views;  // Left and right.
  double disparity_scale = 0;
  double float_step = 0;
  std::string output;
  std::optional<FileType> format;
  int threads = 0;
};
void synthesize(const SynthesizeOptions& options);

// The views that go with a disparity map. Throws unless they are alike, and of the map's size.
std::vector<Picture> read_side_views(const std::vector<std::string>& paths, const PictureFormat& map);

}  // namespace cli

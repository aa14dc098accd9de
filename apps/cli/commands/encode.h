#pragma once

#include <map>

#include "gfc/gfc.hpp"
#include "options/common.h"

namespace gfcapps::cli {

// Each number is 0 unless it was given.
struct DepthOptions {
  bool is_depth = false;
  std::vector<std::string> attached;  // As the inputs are: one image, or a folder for each slab.
  double unit = 0;
  double float_step = 0;
  std::vector<std::string> views;  // Left, middle and right.
  double disparity_scale = 0;
  std::optional<std::vector<double>> no_reading;
};

struct EncodeOptions {
  // What stores an option's value for the library's encoder.
  auto setter(gfc_encoder_option option) {
    return [this, option](double value) { settings[option] = value; };
  }

  std::vector<std::string> inputs;
  std::string output;
  GridHints grid;
  std::optional<gfc_packing> packing;
  bool is_sequence = false;
  std::optional<std::pair<uint32_t, uint32_t>> rate;  // Frames, and the seconds that they take.
  bool strip = false;
  bool keeps_side_files = false;
  std::map<gfc_encoder_option, double> settings;
  int threads = 0;
  DepthOptions depth;
};

void add_vq_options(Command& command, EncodeOptions& options);
// Sets the options, and refuses one that the library says does not apply.
gfcpp::Encoder make_encoder(const EncodeOptions& options);
void add_sequence_options(Command& command, EncodeOptions& options);
void encode(const EncodeOptions& options);
void encode_sequence(const EncodeOptions& options);

}  // namespace gfcapps::cli

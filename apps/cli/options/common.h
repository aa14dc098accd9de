// Options that several subcommands share.
#pragma once

#include "image/image_file.h"
#include "options/command.h"
#include "views/gfc_file.h"
#include "views/grid_finder.h"
#include "views/packing.h"

namespace cli {

// Of a subcommand that reads a .gfc file.
struct ReadOptions {
  std::string input;
  Selection selection;
  int threads = 0;
};

// The input, --frame and --threads.
void add_read_options(Command& command, ReadOptions& options);
// --view and --slab.
void add_view_options(Command& command, Selection& selection);
// --grid and --order.
void add_grid_options(Command& command, GridHints& hints);

// Those that change limits().
void add_limit_options(Command& command);

void add_layout(Command& command, const std::string& help, std::optional<Packing>& packing);
void add_threads(Command& command, int& threads);
void add_frame(Command& command, std::optional<int>& frame);
void add_slab(Command& command, std::optional<int>& slab);
void add_format(Command& command, std::optional<FileType>& format);
void add_depth_step(Command& command, double& step);
void add_disparity_scale(Command& command, double& scale);

}  // namespace cli

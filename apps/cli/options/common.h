// Options that several subcommands share.
#pragma once

#include "options/command.h"
#include "views/gfc_file.h"

namespace gfcapps::cli {

// Of a subcommand that reads a .gfc file.
struct ReadOptions {
  std::string input;
  Selection selection;
  int threads = 0;
};

// What the user says about the grid of views in image files.
struct GridHints {
  bool is_empty() const { return !size && order == GFC_ORDER_AUTO; }
  // A new importer that knows this.
  gfcpp::Importer importer(double float_step) const;

  std::optional<Grid> size;
  gfc_name_order order = GFC_ORDER_AUTO;
};

// The input, --frame and --threads.
void add_read_options(Command& command, ReadOptions& options);
// --view and --slab.
void add_view_options(Command& command, Selection& selection);
// --grid and --order.
void add_grid_options(Command& command, GridHints& hints);

// Those that change the limits of files().
void add_limit_options(Command& command);

void add_layout(Command& command, const std::string& help, std::optional<gfc_packing>& packing);
void add_threads(Command& command, int& threads);
void add_frame(Command& command, std::optional<int>& frame);
void add_region(Command& command, std::optional<gfcpp::Region>& region);
void add_slab(Command& command, std::optional<int>& slab);
void add_format(Command& command, gfc_file_type& format);
void add_depth_step(Command& command, double& step);
void add_disparity_scale(Command& command, double& scale);

}  // namespace gfcapps::cli

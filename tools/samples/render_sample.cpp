// Renders a light field into a folder of view_RR_CC.png, for trying and measuring the codec.
#include <CLI/CLI.hpp>
#include <mutex>
#include <numeric>

#include "base/console.h"
#include "base/files.h"
#include "common/background.h"
#include "common/failure.h"
#include "common/text.h"
#include "scene.h"

namespace cli = gfcapps::cli;

namespace {

struct Options {
  std::string folder;
  std::vector<int> grid = {5, 5};
  std::vector<int> size = {320, 240};
  double baseline = 1.5;
  bool mirror_rows = false;
  bool mirror_columns = false;
};

void render_views(const Options& options) {
  cli::clean_up_on_interrupt();
  if (std::ranges::min(options.size) < 1) throw gfcapps::Failure(options.folder, "the picture has no pixels");
  const gfcapps::Grid grid = {options.grid[0], options.grid[1]};
  gfcapps::Layout layout = {grid, std::vector<uint32_t>(grid.positions())};
  std::iota(layout.present.begin(), layout.present.end(), 0);
  const gfcpp::Description description = gfcapps::make_description({options.size[0], options.size[1]}, layout);
  cli::files().check_limits(options.folder, description);
  const auto shift = [&](int index, int count, bool mirrored) {
    return (index - (count - 1) / 2.0) * (mirrored ? -options.baseline : options.baseline);
  };
  gfcpp::Exporter folder(cli::files(), (std::filesystem::path(options.folder) / "").generic_string(), "");
  folder.start_unit(description);
  std::mutex files_mutex;
  gfcapps::for_each_in_parallel(grid.positions(), 0, [&](size_t position) {
    const gfcapps::Place place = grid.place_of(position);
    const gfcapps::Picture view =
        sample::render_scene({.width = options.size[0],
                              .height = options.size[1],
                              .shift_x = shift(place.column, grid.columns, options.mirror_columns),
                              .shift_y = shift(place.row, grid.rows, options.mirror_rows)});
    const std::lock_guard lock(files_mutex);
    folder.push(position, cli::image_of(view));
  });
  folder.end_unit();
  folder.commit();
}

}  // namespace

int main(int argc, char** argv) try {
  Options options;
  CLI::App app("Render a sample light field", "render_sample");
  app.add_option("folder", options.folder, "Where the views go")->required();
  app.add_option("--grid", options.grid, "ROWSxCOLS; the default is 5x5")
      ->delimiter('x')
      ->expected(2)
      ->allow_extra_args(false)
      ->check(CLI::Range(1, 256));
  app.add_option("--size", options.size, "WIDTHxHEIGHT of a view; the default is 320x240")
      ->delimiter('x')
      ->expected(2)
      ->allow_extra_args(false);
  app.add_option("--baseline", options.baseline, "Pixels that the nearest layer moves between neighbouring views")
      ->capture_default_str()
      ->check(CLI::Range(0.0, 1000.0));
  app.add_flag("--mirror-rows", options.mirror_rows, "Count rows from the bottom");
  app.add_flag("--mirror-columns", options.mirror_columns, "Count columns from the right");
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }
  render_views(options);
  return 0;
} catch (const std::exception& error) {
  cli::yield_to_interrupt();
  cli::tell(gfcapps::concat("render_sample: ", error.what()));
  return 1;
}

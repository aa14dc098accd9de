// Renders a light field into a folder of view_RR_CC.png, for trying and measuring the codec.
#include <CLI/CLI.hpp>

#include "base/background.h"
#include "base/console.h"
#include "base/limits.h"
#include "base/output.h"
#include "base/text.h"
#include "image/png_file.h"
#include "scene.h"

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
  cli::check_size(options.folder, options.size[0], options.size[1]);
  const auto shift = [&](int index, int count, bool mirrored) {
    return (index - (count - 1) / 2.0) * (mirrored ? -options.baseline : options.baseline);
  };
  cli::OutputFolder folder(options.folder);
  cli::BackgroundTasks tasks(0);
  for (int row = 0; row < options.grid[0]; ++row) {
    for (int column = 0; column < options.grid[1]; ++column) {
      const sample::Camera camera = {.width = options.size[0],
                                     .height = options.size[1],
                                     .shift_x = shift(column, options.grid[1], options.mirror_columns),
                                     .shift_y = shift(row, options.grid[0], options.mirror_rows)};
      tasks.run([&folder, camera, row, column] {
        cli::Writer writer =
            folder.create(cli::concat("view_", cli::zero_padded(row, 2), '_', cli::zero_padded(column, 2), ".png"));
        cli::write_png(sample::render_scene(camera), writer);
        writer.close();
      });
    }
  }
  tasks.finish();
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
  cli::tell(cli::concat("render_sample: ", error.what()));
  return 1;
}

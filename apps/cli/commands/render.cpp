#include "commands/commands.h"
#include "views/camera.h"

namespace gfcapps::cli {
namespace {

struct Viewpoint {
  double row = 0;
  double column = 0;
};

struct RenderOptions : ReadOptions {
  std::string output;
  gfc_file_type format = GFC_FILE_AUTO;
  std::optional<Viewpoint> at;
  double focus = 0;
  double aperture = 0;
};

std::optional<Viewpoint> parse_viewpoint(const std::string& text) {
  const size_t comma = text.find(',');
  if (comma == std::string::npos) return std::nullopt;
  const std::optional<double> row = parse_number(text.substr(0, comma), 0.0, kMaxGridSide - 1.0);
  const std::optional<double> column = parse_number(text.substr(comma + 1), 0.0, kMaxGridSide - 1.0);
  return row && column ? std::optional(Viewpoint{*row, *column}) : std::nullopt;
}

gfcpp::Camera place_camera(const RenderOptions& options, const GfcFile& file) {
  const Grid& grid = file.layout().grid;
  const int slab = grid.place_of(file.select(options.selection)[0]).slab;
  const Viewpoint at = options.at.value_or(Viewpoint{(grid.rows - 1) / 2.0, (grid.columns - 1) / 2.0});
  if (at.row > grid.rows - 1 || at.column > grid.columns - 1) {
    throw UsageError(file.name(), " has ", describe(grid), ", so --at goes from 0,0 to ", grid.rows - 1, ',',
                     grid.columns - 1);
  }
  return {static_cast<uint32_t>(slab), at.column, at.row, options.focus, options.aperture};
}

void render(const RenderOptions& options) {
  clean_up_on_interrupt();
  files().check_output(options.input, options.output);
  const gfc_file_type type = files().output_type(options.output, options.format);
  gfcpp::Output output(files(), options.output);
  with_one_frame(options, [&](GfcFile& file) {
    const gfcpp::Camera camera = place_camera(options, file);
    take_picture(load_light_field(file), camera, options.threads).write(output, type, file.description());
  });
  output.commit();
}

}  // namespace

void define_render(Command& command) {
  constexpr double kMaxFocus = 10000;
  RenderOptions& options = command.runs(render);
  command.add_output("An image, or - for standard output", options.output);
  command.add_parsed("--at", "ROW,COL", "The viewpoint, counted from 0, fractions too; the default is the middle",
                     "ROW,COL, each a number from 0",
                     [&options](const std::string& text) { return (options.at = parse_viewpoint(text)).has_value(); });
  command.add_number("--focus", "D", -kMaxFocus, kMaxFocus,
                     "What moves this many pixels from one view to the next is sharp; more is nearer. The default is 0",
                     [&options](double value) { options.focus = value; });
  command.add_number("--aperture", "A", 0.0, 2.0 * kMaxGridSide,
                     "The radius of the lens in steps of the grid; the default is 0, a pinhole",
                     [&options](double value) { options.aperture = value; });
  command.add_number("--slab", "N", 0, kMaxGridSide - 1, "The slab, from 0; the default is the first",
                     [&options](int value) { options.selection.slab = value; });
  add_format(command, options.format);
  add_read_options(command, options);
  command.examples = {"gfc render scene.gfc --at 1.5,2.25 -o between.png",
                      "gfc render scene.gfc --focus 1.2 --aperture 3 -o refocused.png"};
}

}  // namespace gfcapps::cli

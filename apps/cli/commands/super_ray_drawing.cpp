#include "commands/super_ray_drawing.h"

#include <algorithm>

#include "common/failure.h"

namespace gfcapps::cli {
namespace {

// Super-pixels are a few pixels wide, so lines between unmagnified pixels would hide the view.
constexpr int kLongestSide = 2048;
constexpr int kMostZoom = 4;
constexpr uint16_t kLineColour[3] = {255, 255, 0};

Picture with_borders(const gfcpp::Image& view, const std::vector<uint32_t>& labels) {
  const PictureFormat format = format_of(view.describe());
  const int zoom = std::clamp(kLongestSide / std::max(format.width, format.height), 1, kMostZoom);
  Picture drawing({format.width * zoom, format.height * zoom});
  const auto label_at = [&](int x, int y) { return labels[static_cast<size_t>(y / zoom) * format.width + x / zoom]; };
  std::vector<uint16_t> row(format.row_samples());
  for (int y = 0; y < drawing.format.height; ++y) {
    view.get_row(y / zoom, drawing.format.max_value, row.data());
    for (int x = 0; x < drawing.format.width; ++x) {
      const uint32_t label = label_at(x, y);
      const bool is_border = label != label_at(std::max(x - 1, 0), y) || label != label_at(x, std::max(y - 1, 0));
      for (int c = 0; c < 3; ++c)
        drawing.row(y)[3 * x + c] = is_border ? kLineColour[c] : row[x / zoom * format.channels() + c % format.colours];
    }
  }
  return drawing;
}

}  // namespace

void add_drawing_options(Command& command, ReadOptions& options, std::string& path) {
  command.add_path("--draw-super-rays",
                   "Instead of the report, draw the super-rays of the view that --view and --slab choose", path);
  add_view_options(command, options.selection);
  command.require({"--view", "--slab"}, {"--draw-super-rays"}, "the report covers all views");
  command.exclude({"--json"}, {"--draw-super-rays"}, "the image takes the report's place");
}

void draw_super_rays(const ReadOptions& options, const std::string& path) {
  clean_up_on_interrupt();
  files().check_output(options.input, path);
  const gfc_file_type type = files().output_type(path, GFC_FILE_AUTO);
  GfcFile file(options.input, {});
  file.for_each_frame(options.selection.frame.value_or(0), [&] {
    const auto mode = static_cast<gfc_mode>(file.decoder().coding(GFC_CODING_MODE).value());
    if (mode != GFC_MODE_SUPERRAY && mode != GFC_MODE_SUPERRAY_JOINT)
      throw UsageError(file.name(), " has no super-rays: its mode is ", gfc_mode_name(mode));
    Selection selection = options.selection;
    if (!selection.view && !selection.slab) selection.slab = file.layout().grid.place_of(file.layout().present[0]).slab;
    const std::vector<uint32_t> positions = file.select(selection);
    const uint32_t position = positions[positions.size() / 2];
    const std::vector<uint32_t> labels = file.super_rays(position);
    gfcpp::Output output(files(), path);
    file.decode_images({position}, [&](uint32_t, const gfcpp::Image& view) {
      image_of(with_borders(view, labels)).write(output, type);
    });
    output.commit();
  });
}

}  // namespace gfcapps::cli

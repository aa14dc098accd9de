#include "commands/synthesize.h"

#include "commands/commands.h"
#include "common/failure.h"
#include "common/paths.h"
#include "options/common.h"

namespace gfcapps::cli {
namespace {

struct SynthesizeOptions {
  std::string input;
  std::vector<std::string> views;  // Left and right.
  double disparity_scale = 0;
  double float_step = 0;
  std::string output;
  gfc_file_type format = GFC_FILE_AUTO;
  int threads = 0;
};

struct DisparityMap {
  Picture picture;
  double scale = 0;  // As the file states it.
};

DisparityMap read_map(const SynthesizeOptions& options) {
  gfcpp::Input input(files(), options.input);
  if (!is_gfc_file(input)) return {read_picture(input, options.float_step)};
  GfcFile file(options.input, std::move(input), {});
  std::optional<DisparityMap> map;
  file.for_each_frame(0, [&] {
    if (file.layout().present.size() > 1) throw UsageError(file.name(), " is a light field, not one disparity map");
    const double scale = file.description().get(GFC_DISPARITY_SCALE);
    file.decode_images(file.layout().present, [&](uint32_t, const gfcpp::Image& image) {
      map = {picture_of(image), scale};
    });
  });
  return std::move(map).value();
}

void synthesize(const SynthesizeOptions& options) {
  clean_up_on_interrupt();
  files().check_output(options.input, options.output);
  for (const std::string& view : options.views) files().check_output(view, options.output);
  const gfc_file_type type = files().output_type(options.output, options.format);
  const DisparityMap map = read_map(options);
  if (map.picture.format.channels() != 1)
    throw Failure(options.input, "a disparity map has one channel, but this is ", describe(map.picture.format));
  const double scale = options.disparity_scale > 0 ? options.disparity_scale : map.scale;
  if (scale == 0) throw UsageError(options.input, " does not state its scale; give --disparity-scale");

  const std::vector<Picture> views = read_side_views(options.views, map.picture.format);
  Picture middle(views[0].format);
  const PictureFormat& format = middle.format;
  for (int y = 0; y < format.height; ++y) {
    gfcpp::synthesize_row(views[0].row(y), views[1].row(y), map.picture.row(y), format.width, format.channels(), scale,
                          middle.row(y));
  }
  write_picture(middle, options.output, type);
}

}  // namespace

std::vector<Picture> read_side_views(const std::vector<std::string>& paths, const PictureFormat& map) {
  std::vector<Picture> views;
  for (const std::string& path : paths) {
    const PictureFormat& format = views.emplace_back(read_picture({files(), path})).format;
    if (format.width != map.width || format.height != map.height)
      throw Failure(input_name(path), "this view (", describe(format), ") differs in size from the disparity map (",
                    describe(map), ')');
    if (format != views[0].format)
      throw Failure(input_name(path), "this view (", describe(format), ") differs from ", paths[0], " (",
                    describe(views[0].format), ')');
  }
  return views;
}

void define_synthesize(Command& command) {
  SynthesizeOptions& options = command.runs(synthesize);
  command.add_path("disparity", "The middle view's disparity map: an image or a .gfc file", options.input).required();
  command.add_paths("--views", "LEFT RIGHT", 2, "The views on either side", options.views).required();
  add_disparity_scale(command, options.disparity_scale);
  add_depth_step(command, options.float_step);
  command.add_output("An image, or - for standard output", options.output);
  add_format(command, options.format);
  add_threads(command, options.threads);
  command.notes = "A file that was encoded with --views knows its scale.";
  command.examples = {"gfc synthesize map.gfc --views left.png right.png -o middle.png",
                      "gfc synthesize map.png --views left.png right.png --disparity-scale 4 -o middle.png"};
}

}  // namespace gfcapps::cli

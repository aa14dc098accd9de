#include "commands/synthesize.h"

#include "base/failure.h"
#include "base/output.h"
#include "commands/commands.h"
#include "options/common.h"
#include "views/transfer.h"

namespace cli {
namespace {

struct SynthesizeOptions {
  std::string input;
  std::vector<std::string> views;  // Left and right.
  double disparity_scale = 0;
  double float_step = 0;
  std::string output;
  std::optional<FileType> format;
  int threads = 0;
};

struct DisparityMap {
  Picture picture;
  double scale = 0;  // As the file states it.
};

DisparityMap read_map(const SynthesizeOptions& options) {
  const auto input = std::make_shared<Input>(options.input);
  if (!gfcpp::has_signature(input->signature())) return {read_image(*input, options.float_step)};
  GfcFile file(input, {.threads = options.threads});
  std::optional<DisparityMap> map;
  file.for_each_frame(0, [&] {
    if (file.layout().present.size() > 1) throw UsageError(file.name(), " is a light field, not one disparity map");
    const double scale = file.decoder().description().get(GFC_DISPARITY_SCALE);
    file.decode(file.layout().present, [&](uint32_t, Picture picture) { map = {std::move(picture), scale}; });
  });
  return std::move(map).value();
}

void synthesize(const SynthesizeOptions& options) {
  clean_up_on_interrupt();
  refuse_to_replace(options.input, options.output);
  for (const std::string& view : options.views) refuse_to_replace(view, options.output);
  const FileType type = output_type(options.output, options.format, FileType::kPng);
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
  OutputFile output(options.output);
  write_image(middle, type, output.writer(), {}, options.threads);
  output.commit();
}

}  // namespace

std::vector<Picture> read_side_views(const std::vector<std::string>& paths, const PictureFormat& map) {
  std::vector<Picture> views;
  for (const std::string& path : paths) {
    Input input(path);
    const PictureFormat& format = views.emplace_back(read_image(input)).format;
    if (format.width != map.width || format.height != map.height)
      throw Failure(input.name(), "this view (", describe(format), ") differs in size from the disparity map (",
                    describe(map), ')');
    if (format != views[0].format)
      throw Failure(input.name(), "this view (", describe(format), ") differs from ", paths[0], " (",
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

}  // namespace cli

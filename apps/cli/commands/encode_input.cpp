#include "commands/encode_input.h"

#include <algorithm>
#include <cmath>

#include "common/failure.h"
#include "common/paths.h"

namespace gfcapps::cli {
namespace {

bool is_packed(const EncodeOptions& options) {
  return options.packing.value_or(GFC_PACKING_VIEWS) != GFC_PACKING_VIEWS;
}

// A quilt's name may stand in for the options. Returns whether the image holds several views.
bool unpack(const std::string& path, const EncodeOptions& options, gfcpp::Importer& views) {
  const auto named = files().quilt_tiles(path);
  const std::optional<Grid> tiles = named && !options.grid.size ? Grid{named->first, named->second} : options.grid.size;
  const gfc_packing packing =
      options.packing.value_or(named && options.grid.is_empty() ? GFC_PACKING_QUILT : GFC_PACKING_VIEWS);
  if (packing == GFC_PACKING_VIEWS) return false;
  if (!tiles)
    throw UsageError(input_name(path), " has no name such as scene_qs8x6a0.75.png, so --layout quilt needs --grid");
  views.unpack(packing, tiles->rows, tiles->columns);
  return true;
}

void check_spared(const gfcpp::Importer& views, const std::string& output) {
  const Layout layout = layout_of(views.describe(GFC_DETAIL_SHAPE));
  for (const uint32_t position : layout.present) files().check_output(views.path(position), output);
}

gfcpp::Importer open_inputs(const std::vector<std::string>& inputs, const EncodeOptions& options,
                            gfcpp::Importer views) {
  views.hold_others();
  if (inputs.size() > 1 || is_folder(inputs[0])) {
    if (is_packed(options))
      throw UsageError("--layout ", gfc_packing_name(*options.packing), " is for one image that holds all the views");
    views.open(inputs);
    check_spared(views, options.output);
    return views;
  }
  files().check_output(inputs[0], options.output);
  views.open(inputs);
  if (!unpack(inputs[0], options, views) && !options.grid.is_empty() && &inputs == &options.inputs) {
    throw UsageError(input_name(inputs[0]),
                     " is one image: --order is for files of views, and --grid needs those or --layout");
  }
  return views;
}

gfcpp::Importer open_frame(const gfcpp::FrameList& frames, size_t frame, const EncodeOptions& options,
                           double float_step) {
  gfcpp::Importer views(files());
  views.set_float_step(float_step);
  views.open_frame(frames, frame);
  check_spared(views, options.output);
  const Layout layout = layout_of(views.describe(GFC_DETAIL_SHAPE));
  if (is_packed(options) || layout.grid.positions() == 1) unpack(views.path(layout.present[0]), options, views);
  return views;
}

double float_step_of_views(const EncodeOptions& options) {
  return options.depth.is_depth ? options.depth.float_step : 0;
}

// What the parser cannot know.
void check_options_apply(const EncodeOptions& options, const Layout& layout) {
  // As when a shell's pattern puts a view behind -o.
  if (files().is_image_name(options.output))
    throw UsageError(options.output, " is named like an image; encoding writes a .gfc file");
  const auto has = [&](gfc_encoder_option option) { return options.settings.contains(option); };
  const bool is_lossless =
      options.depth.is_depth && !has(GFC_ENCODER_QP) && !has(GFC_ENCODER_PSNR) && !has(GFC_ENCODER_BPP);
  for (const auto& [option, name] :
       {std::pair(GFC_ENCODER_ACCESS_BOUND, "--access-bound"), {GFC_ENCODER_EVEN_QUALITY, "--even-quality"}}) {
    if (has(option) && layout.grid.positions() == 1 && !options.is_sequence)
      throw UsageError(name, " is for light fields, and the input is one picture");
  }
  for (const auto& [option, name] : {std::pair(GFC_ENCODER_TOOLSET, "--toolset"),
                                     {GFC_ENCODER_GRAPHS, "--no-graph"},
                                     {GFC_ENCODER_EVEN_QUALITY, "--even-quality"}}) {
    if (has(option) && is_lossless)
      throw UsageError(name, " is for lossy coding, and --depth is lossless without --qp, --psnr or --bpp");
  }
}

void check_bound(const EncodeOptions& options, gfc_encoder_option option, const char* name,
                 const PictureFormat& format) {
  const auto bound = options.settings.find(option);
  if (bound == options.settings.end() || (format.is_float() && format.float_step == 0)) return;
  if (bound->second == std::floor(bound->second) && (format.is_typed() || bound->second <= UINT16_MAX)) return;
  throw UsageError(name, " takes a whole number", format.is_typed() ? "" : " from 0 to 65535",
                   format.float_step > 0 ? " of steps with --depth-step" : " for these samples", ", not ",
                   shortest(bound->second));
}

// Some sensors write 65535 where they have no reading. Only coding with losses needs to know.
bool must_keep_65535(const gfcpp::Importer& maps, const EncodeOptions& options) {
  const auto setting = [&](gfc_encoder_option option, double otherwise) {
    return options.settings.contains(option) ? options.settings.at(option) : otherwise;
  };
  const auto has = [&](auto... wanted) { return (options.settings.contains(wanted) || ...); };
  const bool has_losses =
      options.depth.is_depth
          ? has(GFC_ENCODER_QP, GFC_ENCODER_PSNR, GFC_ENCODER_BPP) || setting(GFC_ENCODER_MAX_ERROR, 0) > 0
          : has(GFC_ENCODER_ATTACHED_QP) || setting(GFC_ENCODER_ATTACHED_MAX_ERROR, 0) > 0;
  const gfcpp::Description shape = maps.describe(GFC_DETAIL_SHAPE);
  const PictureFormat format = format_of(shape);
  if (!has_losses || format.is_typed() || format.max_value != UINT16_MAX || format.float_step > 0 ||
      !options.depth.views.empty() || setting(GFC_ENCODER_PROFILE, GFC_PROFILE_EXTENDED) < double{GFC_PROFILE_EXTENDED})
    return false;
  return std::ranges::any_of(layout_of(shape).present, [&](uint32_t position) {
    gfcpp::Image map = maps.read(position);
    return std::ranges::count(std::span(static_cast<const uint16_t*>(map.samples()), format.pixels()), UINT16_MAX) > 0;
  });
}

void describe_depth_maps(const gfcpp::Importer& maps, const std::string& path, const EncodeOptions& options,
                         gfcpp::Description& description) {
  const DepthOptions& depth = options.depth;
  const PictureFormat format = format_of(maps.describe(GFC_DETAIL_SHAPE));
  if (format.channels() != 1) throw Failure(path, "a depth map has one channel, but this is ", describe(format));
  if (depth.float_step != format.float_step)
    throw UsageError("--depth-step is for floating-point maps, but ", path, " is ", describe(format),
                     "; --depth-unit gives metres per step");
  description.set(GFC_DEPTH, depth.is_depth ? GFC_DEPTH_ONLY : GFC_DEPTH_ATTACHED);
  description.set(GFC_DEPTH_UNIT, depth.unit);
  description.set(GFC_DEPTH_FLOAT_STEP, depth.float_step);
  description.set(GFC_DISPARITY_SCALE, depth.disparity_scale);
  check_bound(options, GFC_ENCODER_ATTACHED_MAX_ERROR, "--depth-max-error", format);
  std::optional<std::vector<double>> holes = depth.no_reading;
  if (!holes && must_keep_65535(maps, options)) holes = {0, UINT16_MAX};
  if (!holes) return;
  if (!format.is_typed() && format.float_step > 0) {
    for (double& value : *holes) value = std::round(value / format.float_step);
  }
  description.set_no_reading(*holes);
}

}  // namespace

FrameInput::FrameInput(const EncodeOptions& options, gfcpp::Importer views)
    : views_(std::move(views)), description_(views_.describe(options.strip ? GFC_DETAIL_NAMES : GFC_DETAIL_ALL)) {
  check_options_apply(options, layout_of(description_));
  if (options.depth.is_depth) describe_depth_maps(views_, options.inputs[0], options, description_);
  check_bound(options, GFC_ENCODER_MAX_ERROR, "--max-error", format_of(description_));
}

FrameInput::FrameInput(const EncodeOptions& options)
    : FrameInput(options, open_inputs(options.inputs, options, options.grid.importer(float_step_of_views(options)))) {
  if (options.keeps_side_files && !is_folder(options.inputs[0]))
    throw UsageError("--side-files keeps the other files of a folder, and ", input_name(options.inputs[0]), " is none");
  if (!options.depth.attached.empty()) {
    gfcpp::Importer maps(files());
    maps.copy_grid(views_);
    maps.set_float_step(options.depth.float_step);
    attach_depth(options, open_inputs(options.depth.attached, options, std::move(maps)));
  }
  options.keeps_side_files ? views_.add_side_files(options.output, description_) : views_.report();
  files().check_limits(options.inputs[0], description_);
}

void FrameInput::attach_depth(const EncodeOptions& options, gfcpp::Importer maps) {
  const std::string& name = (options.depth.attached.empty() ? options.inputs : options.depth.attached)[0];
  describe_depth_maps(maps, name, options, description_);
  views_.attach_depth(maps_.emplace(std::move(maps)), description_);
}

SequenceInput::SequenceInput(const EncodeOptions& options) : options_(options), frames_(files()) {
  if (std::ranges::count(options.inputs, "-") > 0 || (options.inputs.size() == 1 && !is_folder(options.inputs[0])))
    throw UsageError(input_name(options.inputs[0]), " is no folder; --sequence takes folders, or the frames' files");
  const Grid grid = options.grid.size.value_or(Grid{0, 0});
  if (!is_packed(options)) frames_.set_grid(grid.rows, grid.columns, options.grid.order);
  if (options.rate) frames_.set_rate(options.rate->first, options.rate->second);
  options.depth.is_depth ? frames_.open_depth(options.inputs) : frames_.open(options.inputs);
  if (!options.depth.attached.empty()) maps_.emplace(files()).open_depth(options.depth.attached, &frames_);
  if (!maps_ && options.keeps_side_files && frames_.holds_depth())
    maps_.emplace(files()).open_depth(options.inputs, &frames_);
  if (!options.keeps_side_files) frames_.report(maps_ ? &*maps_ : nullptr);
}

FrameInput SequenceInput::open(size_t frame) const {
  FrameInput input(options_, open_frame(frames_, frame, options_, float_step_of_views(options_)));
  if (maps_ && maps_->has(frame))
    input.attach_depth(options_, open_frame(*maps_, frame, options_, options_.depth.float_step));
  if (options_.keeps_side_files)
    frames_.add_side_files(maps_ ? &*maps_ : nullptr, frame, options_.output, input.description_);
  // So that the limits on size that let a file be made also let it be read.
  files().check_limits(options_.inputs[0], input.description_);
  return input;
}

}  // namespace gfcapps::cli

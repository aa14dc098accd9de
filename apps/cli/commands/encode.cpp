#include "commands/encode.h"

#include <algorithm>
#include <chrono>
#include <cmath>

#include "base/console.h"
#include "commands/synthesize.h"
#include "common/failure.h"
#include "common/paths.h"

namespace gfcapps::cli {
namespace {

void open_inputs(const std::vector<std::string>& inputs, const EncodeOptions& options, gfcpp::Importer& views) {
  const gfc_packing packing = options.packing.value_or(GFC_PACKING_VIEWS);
  if (inputs.size() > 1 || is_folder(inputs[0])) {
    if (packing != GFC_PACKING_VIEWS)
      throw UsageError("--layout ", gfc_packing_name(packing), " is for one image that holds all the views");
    views.open(inputs);
    const Layout layout = layout_of(views.describe(GFC_DETAIL_SHAPE));
    for (const uint32_t position : layout.present) files().check_output(views.path(position), options.output);
    return;
  }
  files().check_output(inputs[0], options.output);
  views.open(inputs);
  if (packing != GFC_PACKING_VIEWS) {
    views.unpack(packing, options.grid.size.value().rows, options.grid.size.value().columns);
  } else if (!options.grid.is_empty()) {
    throw UsageError(input_name(inputs[0]),
                     " is one image: --order is for files of views, and --grid needs those or --layout");
  }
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
    if (has(option) && layout.grid.positions() == 1)
      throw UsageError(name, " is for light fields, and the input is one picture");
  }
  for (const auto& [option, name] : {std::pair(GFC_ENCODER_TOOLSET, "--toolset"),
                                     {GFC_ENCODER_GRAPHS, "--no-graph"},
                                     {GFC_ENCODER_EVEN_QUALITY, "--even-quality"}}) {
    if (has(option) && is_lossless)
      throw UsageError(name, " is for lossy coding, and --depth is lossless without --qp, --psnr or --bpp");
  }
}

void describe_depth_maps(const PictureFormat& format, const std::string& path, const DepthOptions& depth,
                         gfcpp::Description& description) {
  if (format.channels() != 1) throw Failure(path, "a depth map has one channel, but this is ", describe(format));
  if (depth.float_step != format.float_step)
    throw UsageError("--depth-step is for floating-point maps, but ", path, " is ", describe(format),
                     "; --depth-unit gives metres per step");
  description.set(GFC_DEPTH, depth.is_depth ? GFC_DEPTH_ONLY : GFC_DEPTH_ATTACHED);
  description.set(GFC_DEPTH_UNIT, depth.unit);
  description.set(GFC_DEPTH_FLOAT_STEP, depth.float_step);
  description.set(GFC_DISPARITY_SCALE, depth.disparity_scale);
}

gfcpp::Importer attach_depth(gfcpp::Importer& views, const EncodeOptions& options, gfcpp::Description& description) {
  gfcpp::Importer maps(files());
  maps.copy_grid(views);
  maps.set_float_step(options.depth.float_step);
  open_inputs(options.depth.attached, options, maps);
  describe_depth_maps(format_of(maps.describe(GFC_DETAIL_SHAPE)), options.depth.attached[0], options.depth,
                      description);
  views.attach_depth(maps, description);
  return maps;
}

void guide_by_views(const PictureFormat& map, const EncodeOptions& options, gfcpp::Encoder& encoder) {
  for (const std::string& view : options.depth.views) files().check_output(view, options.output);
  const std::vector<Picture> views = read_side_views(options.depth.views, map);
  encoder.set_synthesis_views(
      make_description(views[0].format, {Grid{1, 3}, {0, 1, 2}}),
      [&](uint32_t position, gfcpp::PulledView view) { image_of(views[position]).to_view(view); });
}

std::string quality(const gfcpp::Encoder& encoder, const EncodeOptions& options) {
  const double bound = encoder.outcome(GFC_OUTCOME_MAX_ERROR);
  if (bound == 0) return "lossless";
  if (std::isnan(bound) && std::isnan(encoder.outcome(GFC_OUTCOME_QP)))
    return decimal(encoder.outcome(GFC_OUTCOME_PSNR), 2) + " dB or more on each dictionary's object pixels";
  return concat(decimal(encoder.outcome(GFC_OUTCOME_PSNR), 2), options.depth.views.empty() ? " dB" : " dB synthesised",
                std::isnan(bound) ? " at qp " + decimal(encoder.outcome(GFC_OUTCOME_QP), 1)
                                  : " with errors up to " + decimal(bound, 0));
}

std::string summary(const gfcpp::DescriptionRef& views, const gfcpp::Encoder& encoder, const EncodeOptions& options,
                    double seconds) {
  const PictureFormat format = format_of(views);
  const Layout layout = layout_of(views);
  const double bytes = encoder.outcome(GFC_OUTCOME_BYTES);
  const double bits_per_pixel = 8 * bytes / static_cast<double>(format.pixels() * layout.present.size());
  return concat(layout.grid.positions() > 1 ? describe(layout.grid) + " of " : "", describe(format), ": ",
                decimal(bytes, 0), " bytes, ", decimal(format.channels() * format.bit_depth() / bits_per_pixel, 1),
                ":1, ", decimal(bits_per_pixel, 4), " bpp, ", quality(encoder, options), ", ", decimal(seconds, 2),
                " s");
}

}  // namespace

void encode(const EncodeOptions& options) {
  const auto start = std::chrono::steady_clock::now();
  clean_up_on_interrupt();
  const DepthOptions& depth = options.depth;
  try {
    gfcpp::Encoder encoder = make_encoder(options);
    gfcpp::Importer views = options.grid.importer(depth.is_depth ? depth.float_step : 0);
    open_inputs(options.inputs, options, views);
    gfcpp::Description description = views.describe(options.strip ? GFC_DETAIL_NAMES : GFC_DETAIL_ALL);
    check_options_apply(options, layout_of(description));
    if (depth.is_depth) describe_depth_maps(format_of(description), options.inputs[0], depth, description);
    if (!depth.views.empty()) guide_by_views(format_of(description), options, encoder);
    std::optional<gfcpp::Importer> maps;
    if (!depth.attached.empty()) maps = attach_depth(views, options, description);
    // So that the limits on size that let a file be made also let it be read.
    files().check_limits(options.inputs[0], description);

    gfcpp::Output output(files(), options.output);
    views.prepare();
    const auto pull = [&](uint32_t position, gfcpp::PulledView view) { views.pull(position, view); };
    ProgressLine progress("encoding");
    encoder.set_progress([&](double fraction) { progress.show(fraction); });
    encoder.encode(description, pull, [&](gfcpp::Bytes data) { output.write(data); });
    output.commit();

    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    try {
      tell(concat(output.name(), ": ", summary(description, encoder, options, elapsed.count())));
    } catch (const std::bad_alloc&) {
      // The file is in place, so the run has not failed.
    }
  } catch (const gfcpp::Error& error) {
    if (error.code() == GFC_ERROR_ARGUMENT) throw UsageError(error.what());
    throw Failure(options.inputs[0], error.what());
  }
}

}  // namespace gfcapps::cli

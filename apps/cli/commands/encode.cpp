#include "commands/encode.h"

#include <algorithm>
#include <chrono>
#include <cmath>

#include "base/console.h"
#include "base/failure.h"
#include "base/limits.h"
#include "base/output.h"
#include "commands/synthesize.h"
#include "image/image_file.h"
#include "views/image_set.h"
#include "views/transfer.h"
#include "views/view_cache.h"

namespace cli {
namespace {

ImageSet open_inputs(const std::vector<std::string>& inputs, const GridHints& hints, double float_step,
                     const EncodeOptions& options) {
  const Packing packing = options.packing.value_or(Packing::kViews);
  const auto file = std::find_if_not(inputs.begin(), inputs.end(), is_folder);
  if (inputs.size() > 1 || file == inputs.end()) {
    if (packing != Packing::kViews)
      throw UsageError("--layout ", name_of(packing), " is for one image that holds all the views");
    if (file != inputs.end() && std::ranges::any_of(inputs, is_folder))
      throw UsageError(*file, " is no folder; give one image, or folders of views");
    ViewFiles files = (file == inputs.end() ? find_views : arrange_views)(inputs, hints, float_step);
    for (const auto& entry : files.paths) refuse_to_replace(entry.second, options.output);
    return ImageSet(std::move(files), float_step);
  }
  refuse_to_replace(*file, options.output);
  const auto image = std::make_shared<Input>(*file);
  ImageSet views(image, float_step);
  if (packing != Packing::kViews) {
    views.unpack(packing, options.grid.size.value());
  } else if (!options.grid.is_empty()) {
    throw UsageError(image->name(), " is one image: --order is for files of views, and --grid needs those or --layout");
  }
  return views;
}

// What the parser cannot know.
void check_options_apply(const EncodeOptions& options, const Layout& layout) {
  // As when a shell's pattern puts a view behind -o.
  if (file_type_of(options.output) || is_read_only_type(options.output))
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

void store_names(const ImageSet& views, const char* tag, gfcpp::Description& description) {
  const ViewNames& names = views.files().names;
  if (names.empty() || names == default_names(views.layout())) return;
  if (are_safe(names, views.layout().grid)) {
    description.set_metadata(tag, pack_names(names, views.layout()));
  } else {
    tell("the file names are not printable UTF-8, so the views will come back as view_RR_CC.png");
  }
}

gfcpp::Description describe_views(const ImageSet& views, const EncodeOptions& options) {
  gfcpp::Description description = make_description(views.format(), views.layout());
  views.metadata().store(options.strip, description);
  store_names(views, kNamesTag, description);
  if (views.is_packed()) description.set_metadata(kPackingTag, Blob{static_cast<uint8_t>(options.packing.value())});
  return description;
}

// So that the limits on size that let a file be made also let it be read.
void check_limits(const std::string& input, const ImageSet& views, const gfcpp::DescriptionRef& description) {
  uint64_t metadata = 0;
  for (const std::string& tag : description.metadata_tags()) metadata += description.metadata(tag.c_str()).size();
  check_metadata_size(input, metadata);
  check_total_pixels(input, views.format().pixels() * views.layout().present.size());
}

void describe_depth_maps(const ImageSet& maps, const std::string& path, const DepthOptions& depth,
                         gfcpp::Description& description) {
  const PictureFormat& format = maps.format();
  if (format.channels() != 1) throw Failure(path, "a depth map has one channel, but this is ", describe(format));
  if (depth.float_step != format.float_step)
    throw UsageError("--depth-step is for floating-point maps, but ", path, " is ", describe(format),
                     "; --depth-unit gives metres per step");
  description.set(GFC_DEPTH, depth.is_depth ? GFC_DEPTH_ONLY : GFC_DEPTH_ATTACHED);
  description.set(GFC_DEPTH_UNIT, depth.unit);
  description.set(GFC_DEPTH_FLOAT_STEP, depth.float_step);
  description.set(GFC_DISPARITY_SCALE, depth.disparity_scale);
}

ImageSet open_attached_depth(const ImageSet& views, const EncodeOptions& options, gfcpp::Description& description) {
  ImageSet maps = open_inputs(options.depth.attached, views.files().settled, options.depth.float_step, options);
  const std::string& path = options.depth.attached[0];
  describe_depth_maps(maps, path, options.depth, description);
  const auto [layout, format] = std::pair(maps.layout(), maps.format());
  if (layout.grid != views.layout().grid || layout.present != views.layout().present) {
    throw Failure(path, "holds ", counted(layout.present.size(), "depth map"), " in ", describe(layout.grid),
                  ", but each of the ", counted(views.layout().present.size(), "view"), " in ",
                  describe(views.layout().grid), " needs its own");
  }
  if (format.width != views.format().width || format.height != views.format().height)
    throw Failure(path, "the depth (", describe(format), ") differs in size from the colour (",
                  describe(views.format()), ')');
  description.set(GFC_ATTACHED_MAX_VALUE, format.max_value);
  store_names(maps, kDepthNamesTag, description);
  return maps;
}

void guide_by_views(const ImageSet& map, const EncodeOptions& options, gfcpp::Encoder& encoder) {
  for (const std::string& view : options.depth.views) refuse_to_replace(view, options.output);
  const std::vector<Picture> views = read_side_views(options.depth.views, map.format());
  encoder.set_synthesis_views(make_description(views[0].format, {Grid{1, 3}, {0, 1, 2}}),
                              [&](uint32_t position, gfcpp::PulledView view) { fill_view(views[position], view); });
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

std::string summary(const ImageSet& views, const gfcpp::Encoder& encoder, const EncodeOptions& options,
                    double seconds) {
  const PictureFormat& format = views.format();
  const Layout& layout = views.layout();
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
    gfcpp::Encoder encoder;
    for (const auto& [option, value] : options.settings) encoder.set(option, value);
    encoder.set(GFC_ENCODER_THREADS, options.threads);
    ImageSet views = open_inputs(options.inputs, options.grid, depth.is_depth ? depth.float_step : 0, options);
    check_options_apply(options, views.layout());
    gfcpp::Description description = describe_views(views, options);
    if (depth.is_depth) describe_depth_maps(views, options.inputs[0], depth, description);
    if (!depth.views.empty()) guide_by_views(views, options, encoder);
    std::optional<ImageSet> attached;
    if (!depth.attached.empty()) attached = open_attached_depth(views, options, description);
    check_limits(options.inputs[0], views, description);

    OutputFile output(options.output);
    ViewCache colours(views, options.threads);
    std::optional<ViewCache> maps;
    if (attached) maps.emplace(*attached, options.threads);
    const auto pull = [&](uint32_t position, gfcpp::PulledView view) {
      fill_view(*colours.get(position), view);
      if (maps) fill_view(*maps->get(position), view, views.format().channels());
    };
    ProgressLine progress("encoding");
    encoder.set_progress([&](double fraction) { progress.show(fraction); });
    encoder.encode(description, pull, [&](gfcpp::Bytes data) { output.writer().write(data); });
    output.commit();

    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    try {
      tell(concat(output.writer().name(), ": ", summary(views, encoder, options, elapsed.count())));
    } catch (const std::bad_alloc&) {
      // The file is in place, so the run has not failed.
    }
  } catch (const gfcpp::Error& error) {
    if (error.code() == GFC_ERROR_ARGUMENT) throw UsageError(error.what());
    throw Failure(options.inputs[0], error.what());
  }
}

}  // namespace cli

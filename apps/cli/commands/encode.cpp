#include "commands/encode.h"

#include <algorithm>
#include <chrono>
#include <cmath>

#include "base/console.h"
#include "commands/encode_input.h"
#include "commands/synthesize.h"
#include "common/failure.h"
#include "common/limit_options.h"

namespace gfcapps::cli {
namespace {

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
                std::isnan(bound)
                    ? " at qp " + decimal(encoder.outcome(GFC_OUTCOME_QP), 1)
                    : " with errors up to " + (bound == std::floor(bound) ? decimal(bound, 0) : shortest(bound)));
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

void encode_picture(const EncodeOptions& options) {
  const auto start = std::chrono::steady_clock::now();
  gfcpp::Encoder encoder = make_encoder(options);
  FrameInput input(options);
  if (!options.depth.views.empty()) guide_by_views(format_of(input.description()), options, encoder);

  gfcpp::Output output(files(), options.output);
  input.prepare();
  const auto pull = [&](uint32_t position, gfcpp::PulledView view) { input.pull(position, view); };
  ProgressLine progress("encoding");
  encoder.set_progress([&](double fraction) { progress.show(fraction); });
  encoder.encode(input.description(), pull, [&](gfcpp::Bytes data) { output.write(data); });
  output.commit();

  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  try {
    tell(concat(output.name(), ": ", summary(input.description(), encoder, options, elapsed.count())));
  } catch (const std::bad_alloc&) {
    // The file is in place, so the run has not failed.
  }
}

}  // namespace

void encode(const EncodeOptions& options) {
  clean_up_on_interrupt();
  try {
    options.is_sequence ? encode_sequence(options) : encode_picture(options);
  } catch (const gfcpp::Error& error) {
    if (error.code() == GFC_ERROR_ARGUMENT) throw UsageError(error.what());
    if (error.code() == GFC_ERROR_LIMIT)
      throw Failure(options.inputs[0], error.what(), "; ", limit_option(GFC_DECODER_MAX_TOTAL_MEMORY), " raises it");
    throw Failure(options.inputs[0], error.what());
  }
}

}  // namespace gfcapps::cli

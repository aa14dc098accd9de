#include <algorithm>
#include <chrono>

#include "base/console.h"
#include "base/failure.h"
#include "base/output.h"
#include "commands/commands.h"
#include "views/image_set.h"
#include "views/transfer.h"

namespace cli {
namespace {

ImageSet open_inputs(const EncodeOptions& options) {
  const std::vector<std::string>& inputs = options.inputs;
  const auto file = std::find_if_not(inputs.begin(), inputs.end(), is_folder);
  if (file == inputs.end()) {
    if (inputs.size() > kMaxGridSide) throw UsageError("a file holds ", kMaxGridSide, " slabs at most");
    ImageSet views(inputs, options.grid);
    for (const auto& entry : views.paths()) refuse_to_replace(entry.second, options.output);
    return views;
  }
  auto image = std::make_shared<Input>(*file);
  if (inputs.size() > 1) throw UsageError(image->name(), " is no folder; give one image, or folders of views");
  if (options.grid.size || options.grid.column_first) {
    throw UsageError(image->name(), " is one image, but --grid and --order are for folders of views");
  }
  refuse_to_replace(*file, options.output);
  return ImageSet(std::move(image));
}

void store_names(const ImageSet& views, gfcpp::Description& description) {
  const ViewNames& names = views.names();
  if (names.empty() || names == default_names(views.layout())) return;
  if (are_safe(names, views.layout().grid)) {
    description.set_metadata(kNamesTag, pack_names(names));
  } else {
    tell("the file names are not printable UTF-8, so the views will come back as view_RR_CC.png");
  }
}

std::string summary(const ImageSet& views, const gfcpp::Encoder& encoder, double seconds) {
  const PictureFormat& format = views.format();
  const Layout& layout = views.layout();
  const double bytes = encoder.outcome(GFC_OUTCOME_BYTES);
  const double bits_per_pixel = 8 * bytes / static_cast<double>(format.pixels() * layout.present.size());
  return concat(layout.grid.positions() > 1 ? describe(layout.grid) + " of " : "", describe(format), ": ",
                decimal(bytes, 0), " bytes, ", decimal(format.channels() * format.bit_depth() / bits_per_pixel, 1),
                ":1, ", decimal(bits_per_pixel, 4), " bpp, ", decimal(encoder.outcome(GFC_OUTCOME_PSNR), 2),
                " dB at qp ", decimal(encoder.outcome(GFC_OUTCOME_QP), 1), ", ", decimal(seconds, 2), " s");
}

}  // namespace

void encode(const EncodeOptions& options) {
  const auto start = std::chrono::steady_clock::now();
  clean_up_on_interrupt();
  try {
    gfcpp::Encoder encoder;
    for (const auto& [option, value] : options.settings) encoder.set(option, value);
    const ImageSet views = open_inputs(options);
    gfcpp::Description description = make_description(views.format(), views.layout());
    store_names(views, description);

    OutputFile output(options.output);
    ProgressLine progress("encoding");
    encoder.set_progress([&](double fraction) { progress.show(fraction); });
    encoder.encode(
        description, [&](uint32_t position, gfcpp::PulledView view) { fill_view(views.load(position), view); },
        [&](gfcpp::Bytes data) { output.writer().write(data); });
    output.commit();

    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    tell(concat(output.writer().name(), ": ", summary(views, encoder, elapsed.count())));
  } catch (const gfcpp::Error& error) {
    if (error.code() == GFC_ERROR_ARGUMENT) throw UsageError(error.what());
    throw Failure(options.inputs[0], error.what());
  }
}

}  // namespace cli

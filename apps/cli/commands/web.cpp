#include <filesystem>

#include "commands/commands.h"
#include "common/paths.h"
#include "views/camera.h"
#include "views/page.h"

namespace gfcapps::cli {
namespace {

struct WebOptions : ReadOptions {
  std::string output;
  std::optional<std::string> title;
  std::optional<std::pair<gfc_encoder_option, double>> target;
};

gfcpp::LightField quantised(const gfcpp::LightField& field, const WebOptions& options, const GfcFile& file) {
  PictureFormat format = format_of(field.description());
  format.float_step = 0;  // The page shows a depth map as a grey picture.
  gfcpp::Description description = make_description(format, file.layout());
  constexpr char kPremultipliedTag[] = "prem";
  description.set_metadata(kPremultipliedTag, field.description().metadata(kPremultipliedTag));
  gfcpp::Encoder encoder;
  encoder.set(GFC_ENCODER_MODE, GFC_MODE_VQ);
  encoder.set(GFC_ENCODER_THREADS, options.threads);
  encoder.set(GFC_ENCODER_MOS, GFC_DEFAULT_MOS);
  if (options.target) encoder.set(options.target->first, options.target->second);
  ProgressLine progress("converting");
  encoder.set_progress([&](double fraction) { progress.show(fraction); });
  const auto pull = [&](uint32_t position, gfcpp::PulledView view) {
    const Place place = file.layout().grid.place_of(position);
    take_picture(field, {static_cast<uint32_t>(place.slab), 1.0 * place.column, 1.0 * place.row}, 1).to_view(view);
  };
  std::vector<uint8_t> unit;
  encoder.encode(description, pull, [&](gfcpp::Bytes data) { unit.insert(unit.end(), data.begin(), data.end()); });
  tell(concat(file.name(), " is converted to the vq mode for the page, at ",
              decimal(encoder.outcome(GFC_OUTCOME_PSNR), 2), " dB"));

  gfcpp::Decoder decoder;
  decoder.set(GFC_DECODER_THREADS, options.threads);
  // The file itself has passed the limits.
  for (const auto limit : {GFC_DECODER_MAX_PIXELS, GFC_DECODER_MAX_VIEWS, GFC_DECODER_MAX_TOTAL_PIXELS})
    decoder.set(limit, INT64_MAX);
  decoder.open(unit);
  decoder.next_unit();
  return gfcpp::LightField(decoder);
}

// Those that have views, under the names of their folders.
std::map<int, std::string> slab_names(const GfcFile& file) {
  std::map<int, std::string> names;
  const Layout& layout = file.layout();
  const std::vector<std::string> views = files().view_names(file.name(), file.description());
  for (size_t i = 0; i < views.size(); ++i)
    names.emplace(layout.grid.place_of(layout.present[i]).slab, spelled(std::filesystem::path(views[i]).parent_path()));
  return names;
}

void web(const WebOptions& options) {
  clean_up_on_interrupt();
  files().check_output(options.input, options.output);
  const std::string name = options.input == "-" ? "Light field" : std::filesystem::path(options.input).stem().string();
  gfcpp::Output output(files(), options.output);
  std::string page;
  with_one_frame(options, [&](GfcFile& file) {
    const bool is_packed = file.decoder().coding(GFC_CODING_MODE) == GFC_MODE_VQ;
    if (is_packed && options.target)
      throw UsageError(file.name(), " goes into the page as it is; --mos and --psnr are for files of other modes");
    gfcpp::LightField field = load_light_field(file);
    if (!is_packed) field = quantised(field, options, file);
    page = make_page(field, options.title.value_or(name), slab_names(file));
  });
  output.write({reinterpret_cast<const uint8_t*>(page.data()), page.size()});
  output.commit();
}

}  // namespace

void define_web(Command& command) {
  WebOptions& options = command.runs(web);
  command.add_output("The HTML file, or - for standard output", options.output);
  command.add({"--title", "TEXT", "The page's title; the default is the input's name",
               [&options](const std::string& text) { options.title = text; }});
  const auto target = [&options](gfc_encoder_option option) {
    return [&options, option](double value) { options.target = {option, value}; };
  };
  command.add_number("--mos", "M", 0.0, 1.0,
                     concat("The quality at which a file of another mode is converted, as for gfc encode --mode vq; "
                            "the default is ",
                            shortest(GFC_DEFAULT_MOS)),
                     target(GFC_ENCODER_MOS));
  command.add_number("--psnr", "DB", 0.0, 100.0, "Likewise, as a PSNR", target(GFC_ENCODER_PSNR));
  command.exclude({"--mos"}, {"--psnr"}, "each sets the quality, so choose one");
  add_read_options(command, options);
  command.notes = "The page is one file that works offline, in a browser with WebGL2.";
  command.examples = {"gfc web object.gfc -o object.html", "gfc web scene.gfc --psnr 36 --title Garden -o garden.html"};
}

}  // namespace gfcapps::cli

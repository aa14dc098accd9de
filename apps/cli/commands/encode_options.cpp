#include <algorithm>
#include <cfloat>

#include "commands/commands.h"
#include "commands/encode.h"

namespace gfcapps::cli {
namespace {

// Of the options that only some modes take. Those that set the quality come first.
constexpr std::pair<gfc_encoder_option, const char*> kSpellings[] = {
    {GFC_ENCODER_QP, "--qp"},
    {GFC_ENCODER_MOS, "--mos"},
    {GFC_ENCODER_PSNR, "--psnr"},
    {GFC_ENCODER_BPP, "--bpp"},
    {GFC_ENCODER_MAX_ERROR, "--lossless or --max-error"},
    {GFC_ENCODER_TOOLSET, "--toolset"},
    {GFC_ENCODER_GRAPHS, "--no-graph"},
    {GFC_ENCODER_EVEN_QUALITY, "--even-quality"},
    {GFC_ENCODER_TUNE, "--tune"},
    {GFC_ENCODER_EXACT_ALPHA, "--exact-alpha"},
    {GFC_ENCODER_FAST_DECODE, "--fast-decode"},
    {GFC_ENCODER_REGIONS, "--regions"},
    {GFC_ENCODER_DONT_CARE_THRESHOLD, "--dont-care"},
    {GFC_ENCODER_DICTIONARIES, "--dictionaries"},
    {GFC_ENCODER_BACKGROUND, "--background"}};
constexpr auto kQualities = std::span(kSpellings).first(5);

// By their values.
std::vector<std::string> mode_names() {
  std::vector<std::string> names;
  while (const char* name = gfc_mode_name(static_cast<gfc_mode>(names.size()))) names.emplace_back(name);
  return names;
}

// What would go with the mode, or else with the option.
std::string remedy(gfc_mode mode, gfc_encoder_option option) {
  std::string choices;
  const auto offer = [&](const std::string& choice) { choices += (choices.empty() ? "" : " or ") + choice; };
  if (std::ranges::any_of(kQualities, [&](const auto& quality) { return quality.first == option; })) {
    for (const auto& [quality, spelling] : kQualities) {
      if (gfc_mode_takes(mode, quality) != 0) offer(spelling);
    }
    return concat("--mode ", gfc_mode_name(mode), " takes ", choices);
  }
  const std::vector<std::string> names = mode_names();
  for (int other = GFC_MODE_AUTO + 1; other < std::ssize(names); ++other) {
    if (gfc_mode_takes(static_cast<gfc_mode>(other), option) != 0) offer("--mode " + names[other]);
  }
  const bool needs_loss =
      gfc_mode_takes(mode, GFC_ENCODER_MAX_ERROR) != 0 && gfc_mode_takes(GFC_MODE_FAST, option) == 0;
  return concat("use ", needs_loss ? "lossy coding in " : "", choices);
}

void add_bound(Command& command, const std::string& name, const std::string& help,
               const std::function<void(double)>& store) {
  command.add_parsed(name, "N", help, "a number of 0 or more", [store](const std::string& text) {
    const std::optional<double> bound = parse_number(text, 0.0, DBL_MAX);
    if (bound) store(*bound);
    return bound.has_value();
  });
}

void add_no_reading(Command& command, std::optional<std::vector<double>>& values) {
  const auto parse = [&values](const std::string& text) {
    const std::optional<double> value = parse_number(text, -DBL_MAX, DBL_MAX);
    if (!values) values.emplace();
    if (value) values->push_back(*value);
    return (value || as_keyword(text) == "none") && values->size() <= GFC_MAX_NO_READING;
  };
  command
      .add_parsed("--no-reading", "V|none",
                  "A value of the depth that is no reading, in place of 0 and 65535; NaN and infinity always are",
                  concat("none, or one of at most ", GFC_MAX_NO_READING, " numbers"), parse)
      .is_repeatable = true;
}

void add_quality_options(Command& command, EncodeOptions& options) {
  command.add_number("--qp", "Q", 0.0, 63.0,
                     concat("Quantiser from 0 (finest) to 63. The default of ", GFC_DEFAULT_QP,
                            " is meant to look like the original; 6 more doubles the step"),
                     options.setter(GFC_ENCODER_QP));
  command.add_number("--psnr", "DB", 0.0, 100.0,
                     "Reach this PSNR, as a mean over the views; in the vq mode, on each dictionary's object pixels",
                     options.setter(GFC_ENCODER_PSNR));
  command.add_number("--bpp", "R", 0.0, 1000.0, "Take at most this many bits per pixel",
                     options.setter(GFC_ENCODER_BPP));
  command.add_flag("--lossless", "Every sample returns as it was",
                   [&options] { options.settings[GFC_ENCODER_MAX_ERROR] = 0; });
  add_bound(command, "--max-error", "No sample of any channel changes by more than this",
            options.setter(GFC_ENCODER_MAX_ERROR));
  const Command::Mentions targets = {"--qp", "--psnr", "--bpp", "--mos", "--lossless", "--max-error"};
  command.exclude(targets, targets, "each sets the quality, so choose one");
  command.add_choice("--tune", {"psnr", "perceptual"},
                     "Spend the bits on the least squared error, which is the default, or on what the eye sees",
                     options.setter(GFC_ENCODER_TUNE));
  command.add_flag("--exact-alpha", "Keep all alpha exact beside lossy colour, not only the clear and the opaque",
                   [&options] { options.settings[GFC_ENCODER_EXACT_ALPHA] = 1; });
}

void add_mode_options(Command& command, EncodeOptions& options) {
  command.add_number("--effort", "N", 1, 9, "From 1 (fast) to 9 (small); the default is 5",
                     options.setter(GFC_ENCODER_EFFORT));
  command.add_flag("--fast-decode", "Write a larger file that decodes sooner",
                   [&options] { options.settings[GFC_ENCODER_FAST_DECODE] = 1; });
  command.add_flag("--regions", "Spend a few bytes so that decoding a small --region takes little time",
                   [&options] { options.settings[GFC_ENCODER_REGIONS] = 1; });
  command.add_choice("--mode", mode_names(), "How views are coded; auto, the default, takes what suits the content",
                     options.setter(GFC_ENCODER_MODE));
  command.add_choice("--profile", {"core", "full", "extended"},
                     "The tools that a decoder may need; core and full suit decoders of format 1",
                     options.setter(GFC_ENCODER_PROFILE));
}

void add_depth_options(Command& command, EncodeOptions& options) {
  DepthOptions& depth = options.depth;
  command.add_flag("--depth",
                   "The input is depth, where no reading stays as it is. Lossless unless told otherwise; --qp "
                   "counts in stored units",
                   depth.is_depth);
  command
      .add_paths("--with-depth", "PATH", 1, "Depth to keep with the colour: a map, or a folder; once for each slab",
                 depth.attached)
      .is_repeatable = true;
  add_bound(command, "--depth-max-error", "The bound for --with-depth; the default is 0, lossless",
            options.setter(GFC_ENCODER_ATTACHED_MAX_ERROR));
  command.add_number("--depth-qp", "Q", 0.0, 63.0, "Code --with-depth lossily, as --qp does for --depth",
                     options.setter(GFC_ENCODER_ATTACHED_QP));
  command.exclude({"--depth-qp"}, {"--depth-max-error"}, "each sets the quality of the depth, so choose one");
  command.require({"--depth-qp"}, {"--with-depth"}, "with --depth, the option is --qp");
  add_no_reading(command, depth.no_reading);
  command.add_positive("--depth-unit", "METRES", "Metres per step of depth, to store in the file", depth.unit);
  add_depth_step(command, depth.float_step);
  command.add_paths("--views", "LEFT MIDDLE RIGHT", 3,
                    "Code a disparity map for the view that it synthesises, not for measuring", depth.views);
  add_disparity_scale(command, depth.disparity_scale);
  command.add_number("--dont-care", "T", 0.0, 255.0,
                     "Use Cheung's don't-care regions alone, with this threshold, for research",
                     options.setter(GFC_ENCODER_DONT_CARE_THRESHOLD));
  command.exclude({"--depth"}, {"--with-depth"}, "the input is either depth, or colour with depth beside it");
  command.require({"--depth-max-error"}, {"--with-depth"}, "with --depth, the bound is --max-error");
  command.require({"--depth-unit", "--depth-step", "--no-reading"}, {"--depth", "--with-depth"},
                  "it describes a depth map");
  command.require({"--views"}, {"--depth"}, "it guides the coding of a disparity map");
  command.require({"--views"}, {"--disparity-scale"}, "synthesis shifts pixels by the stored value over the scale");
  command.require({"--views"}, {"--qp", "--psnr", "--bpp"}, "it guides lossy coding");
  command.require({"--disparity-scale", "--dont-care"}, {"--views"}, "it is for view synthesis");
}

void add_light_field_options(Command& command, EncodeOptions& options) {
  add_grid_options(command, options.grid);
  add_layout(command,
             "Take one image for all the views, interleaved or side by side; the default is views, a file each, or a "
             "quilt if the name says so",
             options.packing);
  const Command::Mentions packed = {"--layout lenslet", "--layout mosaic"};
  command.require(packed, {"--grid"}, "an image does not say how many views it holds");
  command.exclude({"--layout lenslet", "--layout mosaic", "--layout quilt"}, {"--order"}, "the views have no names");
  command.add_parsed("--access-bound", "N|none", "The most views that decoding one view may need; the default is none",
                     "a count or none", [&options](const std::string& text) {
                       const auto bound = as_keyword(text) == "none" ? INT32_MAX : parse_number(text, 1, INT32_MAX);
                       if (bound) options.settings[GFC_ENCODER_ACCESS_BOUND] = *bound;
                       return bound.has_value();
                     });
  command.add_flag("--even-quality", "Give all views the same PSNR, at a cost in size",
                   [&options] { options.settings[GFC_ENCODER_EVEN_QUALITY] = 1; });
}

void add_time_options(Command& command, EncodeOptions& options) {
  command.add_number(
      "--group", "N", 1, INT32_MAX,
      concat("The most frames that lean on each other; 1 codes each alone. The default is ", GFC_DEFAULT_GROUP_FRAMES),
      options.setter(GFC_ENCODER_GROUP_FRAMES));
  command.add_flag("--low-delay", "Predict each frame from earlier ones only, and write it at once",
                   [&options] { options.settings[GFC_ENCODER_LOW_DELAY] = 1; });
  command.require({"--group", "--low-delay"}, {"--sequence"}, "it is about prediction from frame to frame");
}

void add_research_options(Command& command, EncodeOptions& options) {
  command.add_choice("--toolset", {"dct8", "ip-adst", "gwp-gft", "ip-gwp-ggft"},
                     "Use only one of Verdoja and Grangetto's set-ups, for research",
                     [&options](int choice) { options.settings[GFC_ENCODER_TOOLSET] = GFC_TOOLSET_DCT8 + choice; });
  command.add_flag("--no-graph", "Use no graph tools, to measure what they give",
                   [&options] { options.settings[GFC_ENCODER_GRAPHS] = 0; });
  command.exclude({"--toolset"}, {"--no-graph"}, "a toolset says which graphs to use");
}

}  // namespace

gfcpp::Encoder make_encoder(const EncodeOptions& options) {
  gfcpp::Encoder encoder;
  for (const auto& [option, value] : options.settings)
    encoder.set(option == GFC_ENCODER_MAX_ERROR            ? GFC_ENCODER_TOLERANCE
                : option == GFC_ENCODER_ATTACHED_MAX_ERROR ? GFC_ENCODER_ATTACHED_TOLERANCE
                                                           : option,
                value);
  encoder.set(GFC_ENCODER_THREADS, options.threads);
  encoder.set(GFC_ENCODER_MAX_TOTAL_MEMORY, static_cast<double>(files().get(GFC_DECODER_MAX_TOTAL_MEMORY)));
  gfc_mode mode = GFC_MODE_AUTO;
  gfc_encoder_option idle = GFC_ENCODER_MODE;
  const gfc_result result = gfc_encoder_check(encoder.handle(), &mode, &idle);
  for (const auto& [option, spelling] : kSpellings) {
    if (option == idle) throw UsageError(spelling, ": ", gfc_encoder_error(encoder.handle()), "; ", remedy(mode, idle));
  }
  encoder.finish(result);
  return encoder;
}

void define_encode(Command& command) {
  EncodeOptions& options = command.runs(encode);
  command
      .add_paths("input", "PATH", Option::kAnyCount,
                 "An image, - for standard input, a folder of views for each slab, or the views' files", options.inputs)
      .required();
  command.add_output("The .gfc file, or - for standard output", options.output);
  add_quality_options(command, options);
  add_mode_options(command, options);
  add_vq_options(command, options);
  add_depth_options(command, options);
  add_light_field_options(command, options);
  add_sequence_options(command, options);
  add_time_options(command, options);
  add_research_options(command, options);
  command.add_flag("--strip", "Leave out EXIF and XMP; what the picture needs to display as it did stays",
                   options.strip);
  command.add_flag("--side-files", "Keep the folder's other files too, such as poses and calibration, byte for byte",
                   options.keeps_side_files);
  add_threads(command, options.threads);
  command.examples = {
      "gfc encode photo.png -o photo.gfc",
      "gfc encode views -o scene.gfc --psnr 40",
      "gfc encode shots -o scene.gfc --grid 5x9 --bpp 0.1",
      "gfc encode frames -o clip.gfc --sequence --fps 30",
      "gfc encode lenslet.png -o scene.gfc --layout lenslet --grid 15x15",
      "gfc encode colour.png -o rgbd.gfc --with-depth depth.png --depth-max-error 2",
      "gfc encode north south -o object.gfc",
  };
}

}  // namespace gfcapps::cli

#include "command_line.h"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <charconv>

#include "base/console.h"
#include "base/failure.h"
#include "commands/commands.h"

namespace cli {
namespace {

constexpr int kMaxThreads = 1024;

template <class Number>
std::optional<Number> parse_number(std::string_view text, Number low, Number high) {
  Number value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  const bool is_whole = error == std::errc() && end == text.data() + text.size();
  return is_whole && value >= low && value <= high ? std::optional(value) : std::nullopt;
}

// `take` gets the option's text, and returns false to refuse it as not being what `expected` says.
CLI::Option* add_parsed(CLI::App& app, const std::string& name, const std::string& type, const std::string& help,
                        const std::string& expected, const std::function<bool(const std::string&)>& take) {
  const auto callback = [=](const std::string& text) {
    if (!take(text)) throw UsageError(name, " takes ", expected, ", not '", text, "'");
  };
  return app.add_option_function<std::string>(name, callback, help)->type_name(type);
}

template <class Number, class Store>
CLI::Option* add_number(CLI::App& app, const std::string& name, const std::string& type, Number low, Number high,
                        const std::string& help, Store store) {
  const std::string expected = concat(std::integral<Number> ? "a whole number" : "a number", " from ", decimal(low, 0),
                                      " to ", decimal(high, 0));
  return add_parsed(app, name, type, help, expected, [=](const std::string& text) {
    const std::optional<Number> value = parse_number(text, low, high);
    if (value) store(*value);
    return value.has_value();
  });
}

// `store` gets the index of the choice.
void add_choice(CLI::App& app, const std::string& name, const std::vector<std::string>& choices,
                const std::string& help, const std::function<void(int)>& store) {
  std::string type;
  for (const std::string& choice : choices) type += concat(type.empty() ? "" : "|", choice);
  add_parsed(app, name, type, help, "one of " + abridged(choices), [=](const std::string& text) {
    const auto found = std::find(choices.begin(), choices.end(), text);
    if (found != choices.end()) store(static_cast<int>(found - choices.begin()));
    return found != choices.end();
  });
}

void add_pair(CLI::App& app, const std::string& name, const std::string& type, char separator, int low,
              const std::string& help, const std::function<void(int, int)>& store) {
  const int high = low + kMaxGridSide - 1;
  add_parsed(app, name, type, help, concat(type, ", each from ", low, " to ", high), [=](std::string_view text) {
    const size_t at = text.find(separator);
    if (at == std::string_view::npos) return false;
    const std::optional<int> first = parse_number(text.substr(0, at), low, high);
    const std::optional<int> second = parse_number(text.substr(at + 1), low, high);
    if (first && second) store(*first, *second);
    return first && second;
  });
}

void add_path(CLI::App& app, const std::string& name, std::string& path, const std::string& help) {
  app.add_option(name, path, help)->required()->type_name("PATH");
}

template <class Store>
void add_threads(CLI::App& app, Store store) {
  add_number(app, "--threads", "N", 0, kMaxThreads, "Threads to use; 0, the default, is one for each processor", store);
}

void add_frame(CLI::App& app, std::optional<int>& frame) {
  add_number(app, "--frame", "N", 0, std::numeric_limits<int>::max(),
             "Only this picture or light field of a sequence, from 0", [&frame](int value) { frame = value; });
}

void add_grid_options(CLI::App& app, GridHints& hints) {
  add_pair(app, "--grid", "ROWSxCOLS", 'x', 1, "The grid, where the file names do not tell it",
           [&hints](int rows, int columns) {
             hints.size = Grid{rows, columns};
           });
  add_choice(app, "--order", {"row-col", "col-row"}, "Whether names give the row (default) or the column first",
             [&hints](int choice) { hints.column_first = choice == 1; });
}

void add_read_options(CLI::App& app, ReadOptions& options) {
  add_path(app, "input", options.input, "A .gfc file, or - for standard input");
  add_frame(app, options.selection.frame);
  add_threads(app, [&options](int value) { options.threads = value; });
}

void add_view_options(CLI::App& app, Selection& selection) {
  add_pair(app, "--view", "ROW,COL", ',', 0, "Only this view, counted from 0; reads only what it needs",
           [&selection](int row, int column) {
             selection.view = Place{0, row, column};
           });
  add_number(app, "--slab", "N", 0, kMaxGridSide - 1, "Only this slab, from 0",
             [&selection](int value) { selection.slab = value; });
}

CLI::Option* add_positive(CLI::App& app, const std::string& name, const std::string& type, const std::string& help,
                          double& value) {
  return add_parsed(app, name, type, help, "a number above 0", [&value](const std::string& text) {
    value = parse_number(text, std::numeric_limits<double>::min(), std::numeric_limits<double>::max()).value_or(0);
    return value > 0;
  });
}

void add_depth_step(CLI::App& app, double& step) {
  add_positive(app, "--depth-step", "STEP", "Take floating-point maps (PFM, TIFF) as whole multiples of this", step);
}

CLI::Option* add_disparity_scale(CLI::App& app, double& scale) {
  return add_positive(app, "--disparity-scale", "S", "A stored value over this is a shift in pixels", scale);
}

void add_format(CLI::App& app, std::optional<FileType>& format) {
  static constexpr FileType kTypes[] = {FileType::kPng, FileType::kPnm, FileType::kTiff, FileType::kPfm};
  add_choice(app, "--format", {"png", "pnm", "tiff", "pfm"},
             "The default follows the file name, or else is png, or pfm for floats",
             [&format](int choice) { format = kTypes[choice]; });
}

void add_depth_options(CLI::App& app, EncodeOptions& options) {
  DepthOptions& depth = options.depth;
  CLI::Option* is_depth = app.add_flag("--depth", depth.is_depth,
                                       "The input is depth: 0 is no reading and stays where it is. Lossless "
                                       "unless\ntold otherwise; --qp counts in stored units");
  CLI::Option* attached = app.add_option("--with-depth", depth.attached,
                                         "Depth to keep with the colour: a map, or a folder; once for each slab")
                              ->type_name("PATH")
                              ->allow_extra_args(false)
                              ->excludes(is_depth);
  add_number(app, "--depth-max-error", "N", 0, int{UINT16_MAX},
             "The bound for --with-depth; the default is 0, lossless",
             [&options](int value) { options.settings[GFC_ENCODER_ATTACHED_MAX_ERROR] = value; })
      ->needs(attached);
  add_positive(app, "--depth-unit", "METRES", "Metres per step of depth, to store in the file", depth.unit);
  add_depth_step(app, depth.float_step);
  CLI::Option* views =
      app.add_option("--views", depth.views, "Code a disparity map for the view that it synthesises, not for measuring")
          ->type_name("LEFT MIDDLE RIGHT")
          ->expected(3)
          ->allow_extra_args(false)
          ->needs(is_depth);
  views->needs(add_disparity_scale(app, depth.disparity_scale)->needs(views));
  add_number(app, "--dont-care", "T", 0.0, 255.0,
             "Use Cheung's don't-care regions alone, with this threshold, for research",
             [&options](double value) { options.settings[GFC_ENCODER_DONT_CARE_THRESHOLD] = value; })
      ->needs(views);
}

// Makes the options that `run` gets once the arguments are parsed.
template <class Options>
Options& bind(CLI::App& app, void (*run)(const Options&)) {
  const auto options = std::make_shared<Options>();
  app.callback([options, run] { run(*options); });
  return *options;
}

void define_encode(CLI::App& app) {
  EncodeOptions& options = bind(app, encode);
  const auto setter = [&options](gfc_encoder_option option) {
    return [&options, option](double value) { options.settings[option] = value; };
  };
  app.add_option("input", options.inputs, "An image, - for standard input, or a folder of views for each slab")
      ->required()
      ->type_name("PATH");
  add_path(app, "-o,--output", options.output, "The .gfc file, or - for standard output");

  const std::string qp_help = concat("Quantiser from 0 (finest) to 63; 6 more doubles the step. The default of ",
                                     GFC_DEFAULT_QP, "\nis meant to look like the original");
  CLI::Option* qp = add_number(app, "--qp", "Q", 0.0, 63.0, qp_help, setter(GFC_ENCODER_QP));
  CLI::Option* psnr = add_number(app, "--psnr", "DB", 0.0, 100.0, "Reach this PSNR, as a mean over the views",
                                 setter(GFC_ENCODER_PSNR));
  CLI::Option* bpp =
      add_number(app, "--bpp", "R", 0.0, 1000.0, "Take at most this many bits per pixel", setter(GFC_ENCODER_BPP));
  psnr->excludes(qp);
  bpp->excludes(qp, psnr);
  CLI::Option* lossless = app.add_flag_callback(
      "--lossless", [store = setter(GFC_ENCODER_MAX_ERROR)] { store(0); }, "Every sample returns as it was");
  lossless->excludes(qp, psnr, bpp);
  add_number(app, "--max-error", "N", 0, int{UINT16_MAX}, "No sample of any channel changes by more than this",
             setter(GFC_ENCODER_MAX_ERROR))
      ->excludes(qp, psnr, bpp, lossless);
  add_number(app, "--effort", "N", 1, 9, "From 1 (fast) to 9 (small); the default is 5", setter(GFC_ENCODER_EFFORT));
  add_choice(app, "--mode", {"auto", "predictive", "exact"},
             "How views are coded; auto, the default, takes what suits the content", setter(GFC_ENCODER_MODE));
  add_depth_options(app, options);
  add_grid_options(app, options.grid);
  add_parsed(app, "--access-bound", "N|none",
             "The most views that decoding one view may need; the default follows the grid", "a count or none",
             [store = setter(GFC_ENCODER_ACCESS_BOUND)](const std::string& text) {
               const auto bound = text == "none" ? kMaxPositions : parse_number<uint32_t>(text, 1, kMaxPositions);
               if (bound) store(*bound);
               return bound.has_value();
             });
  app.add_flag_callback(
      "--even-quality", [store = setter(GFC_ENCODER_EVEN_QUALITY)] { store(1); },
      "Give all views the same PSNR, at a cost in size");
  add_choice(app, "--toolset", {"dct8", "ip-adst", "gwp-gft", "ip-gwp-ggft"},
             "Use only one of Verdoja and Grangetto's set-ups, for research",
             [store = setter(GFC_ENCODER_TOOLSET)](int choice) { store(GFC_TOOLSET_DCT8 + choice); });
  app.add_flag_callback(
      "--no-graph", [store = setter(GFC_ENCODER_GRAPHS)] { store(0); },
      "Use no predicted or shared graphs, to measure what they give");
  add_threads(app, setter(GFC_ENCODER_THREADS));
  app.footer(R"(Examples:
  gfc encode photo.png -o photo.gfc
  gfc encode views -o scene.gfc --psnr 40
  gfc encode frames -o scene.gfc --grid 5x9 --bpp 0.1
  gfc encode colour.png -o rgbd.gfc --with-depth depth.png --depth-max-error 2
  gfc encode north south -o object.gfc)");
}

void define_decode(CLI::App& app) {
  DecodeOptions& options = bind(app, decode);
  add_path(app, "-o,--output", options.output, "An image, a folder, or - for standard output");
  app.add_option("--with-depth", options.depth_output,
                 "Write the depth that is kept with the colour to this image or folder")
      ->type_name("PATH");
  add_format(app, options.format);
  app.add_flag("--salvage", options.salvage, "Write the whole views of a cut or damaged file, and list the others");
  add_view_options(app, options.selection);
  add_read_options(app, options);
  app.footer(R"(Examples:
  gfc decode photo.gfc -o photo.png
  gfc decode scene.gfc -o views
  gfc decode scene.gfc --view 4,4 --format pnm -o - | pamfile)");
}

void define_info(CLI::App& app) {
  InfoOptions& options = bind(app, info);
  app.add_flag("--json", options.json, "Print JSON");
  add_read_options(app, options);
  app.footer(R"(Examples:
  gfc info scene.gfc
  gfc info scene.gfc --json | jq .frames[0].access)");
}

void define_verify(CLI::App& app) {
  ReadOptions& options = bind(app, verify);
  add_view_options(app, options.selection);
  add_read_options(app, options);
  app.footer(R"(Examples:
  gfc verify scene.gfc
  gfc verify scene.gfc --view 0,8)");
}

void define_compare(CLI::App& app) {
  CompareOptions& options = bind(app, compare);
  add_path(app, "first", options.first, "An image, a folder of views or a .gfc file");
  add_path(app, "second", options.second, "Likewise");
  app.add_flag("--json", options.json, "Print JSON");
  add_grid_options(app, options.grid);
  add_depth_step(app, options.float_step);
  add_frame(app, options.frame);
  add_threads(app, [&options](int value) { options.threads = value; });
  app.footer(R"(PSNR is that of BT.709 Y, Cb and Cr weighted 6:1:1, as a mean over the views.

Examples:
  gfc compare photo.png photo.gfc
  gfc compare views decoded --json)");
}

void define_synthesize(CLI::App& app) {
  SynthesizeOptions& options = bind(app, synthesize);
  add_path(app, "disparity", options.input, "The middle view's disparity map: an image or a .gfc file");
  app.add_option("--views", options.views, "The views on either side")
      ->type_name("LEFT RIGHT")
      ->expected(2)
      ->allow_extra_args(false)
      ->required();
  add_disparity_scale(app, options.disparity_scale);
  add_depth_step(app, options.float_step);
  add_path(app, "-o,--output", options.output, "An image, or - for standard output");
  add_format(app, options.format);
  add_threads(app, [&options](int value) { options.threads = value; });
  app.footer(R"(A file that was encoded with --views knows its scale.

Examples:
  gfc synthesize map.gfc --views left.png right.png -o middle.png
  gfc synthesize map.png --views left.png right.png --disparity-scale 4 -o middle.png)");
}

struct Subcommand {
  const char* name;
  const char* purpose;
  void (*define)(CLI::App& app);
};

constexpr Subcommand kSubcommands[] = {
    {"encode", "Compress a picture or a light field", define_encode},
    {"decode", "Write the pictures or views of a .gfc file", define_decode},
    {"info", "Show what a .gfc file holds and where its bytes go", define_info},
    {"verify", "Decode a .gfc file and check its checksums, writing nothing", define_verify},
    {"compare", "Measure the difference between two pictures or light fields", define_compare},
    {"synthesize", "Render the view between two others from its disparity map", define_synthesize},
};

}  // namespace

void run_command_line(int argc, const char* const* argv) {
  CLI::App app("GFC, the Graph Fourier Codec for pictures and light fields", "gfc");
  app.set_version_flag("--version", concat("gfc ", gfc_version()), "Print the version and exit");
  app.require_subcommand(1);

  // Only the chosen subcommand gets its options, since building them is a large part of a short run.
  const std::string chosen = argc > 1 ? argv[1] : "--help";
  bool is_known = false;
  for (const Subcommand& subcommand : kSubcommands) {
    if (chosen == subcommand.name) {
      subcommand.define(*app.add_subcommand(subcommand.name, subcommand.purpose));
      is_known = true;
    } else if (chosen.starts_with('-')) {
      app.add_subcommand(subcommand.name, subcommand.purpose);
    }
  }
  app.footer(R"(Examples:
  gfc encode views -o scene.gfc
  gfc decode scene.gfc -o decoded
  gfc encode --help

Exit status: 0 done, 1 bad or damaged data, 2 wrong call.)");
  if (!is_known && !chosen.starts_with('-')) throw UsageError("there is no subcommand '", chosen, "'; see gfc --help");

  try {
    app.parse(argc, argv);
  } catch (const CLI::CallForHelp&) {
    print(app.help());
  } catch (const CLI::CallForVersion& version) {
    print(concat(version.what(), '\n'));
  } catch (const CLI::ParseError& error) {
    throw UsageError(error.what(), "; see gfc ", is_known ? chosen + ' ' : "", "--help");
  }
}

}  // namespace cli

#include <algorithm>
#include <cmath>
#include <map>

#include "commands/commands.h"
#include "commands/json.h"
#include "commands/super_ray_drawing.h"
#include "options/common.h"

namespace gfcapps::cli {
namespace {

struct InfoOptions : ReadOptions {
  bool json = false;
  std::string drawing;
};

// The most that any one view needs. The two figures may come from different views.
gfcpp::ViewCost dearest_access(GfcFile& file) {
  gfcpp::ViewCost most;
  for (const uint32_t position : file.layout().present) {
    const gfcpp::ViewCost cost = file.view_cost(position);
    most = {std::max(most.views, cost.views), std::max(most.bytes, cost.bytes)};
  }
  return most;
}

// Of one frame, or of several frames of one unit.
struct Figures {
  void add(const gfcpp::Decoder& decoder, gfcpp::ViewCost its_access) {
    ++frames;
    bytes += decoder.unit_size();
    pixels += static_cast<double>(format_of(decoder.description()).pixels() * decoder.description().view_count());
    access = {std::max(access.views, its_access.views), std::max(access.bytes, its_access.bytes)};
    for (const auto& [name, value] : decoder.statistics()) statistics[name] += value;
  }

  double bits_per_pixel() const { return 8 * static_cast<double>(bytes) / pixels; }

  int frames = 0;
  uint64_t bytes = 0;
  double pixels = 0;
  gfcpp::ViewCost access;
  std::map<std::string, double> statistics;
};

std::string colour_model(const gfcpp::DescriptionRef& description) {
  const std::optional<YuvFormat> yuv = yuv_format_of(description);
  if (!yuv) return description.get(GFC_COLOUR_MODEL) == GFC_GREY ? "grey" : "RGB";
  constexpr const char* kSubsampling[2][2] = {{"4:4:4", "4:2:2"}, {"4:4:0", "4:2:0"}};
  return concat("YUV ", kSubsampling[yuv->shift_y][yuv->shift_x]);
}

const char* range_name(const gfcpp::DescriptionRef& description) {
  constexpr const char* kNames[] = {"unspecified", "limited", "full"};
  return kNames[description.get(GFC_RANGE)];
}

// {group: {item: value}}, in the library's order.
Json grouped_statistics(const Figures& figures) {
  Json groups = Json::object();
  for (const auto& [name, value] : figures.statistics) {
    const size_t slash = name.find('/');
    // A null that nlohmann's JSON fails to turn into an object crashes when it is destroyed.
    const auto group = groups.emplace(name.substr(0, slash), Json::object()).first;
    (*group)[name.substr(slash + 1)] = value;
  }
  return groups;
}

const char* mode_of(const gfcpp::Decoder& decoder) {
  return gfc_mode_name(static_cast<gfc_mode>(decoder.coding(GFC_CODING_MODE).value()));
}

const char* profile_of(const gfcpp::Decoder& decoder) {
  const auto profile = decoder.coding(GFC_CODING_PROFILE);
  return profile == GFC_PROFILE_CORE ? "core" : profile == GFC_PROFILE_FULL ? "full" : "extended";
}

std::string level_as_text(const gfcpp::Decoder& decoder) {
  const std::optional<int64_t> level = decoder.coding(GFC_CODING_LEVEL);
  return level ? concat("level ", *level) : "above all levels";
}

const char* type_name(const PictureFormat& format) {
  constexpr const char* kNames[] = {"unsigned", "int8", "int16", "uint32", "int32", "float16", "float32"};
  return kNames[format.type];
}

size_t count_of_maps(const gfcpp::DescriptionRef& description) {
  return std::ranges::count_if(layout_of(description).present,
                               [&](uint32_t position) { return description.has_depth(position); });
}

Json depth_as_json(const gfcpp::Decoder& decoder) {
  const gfcpp::DescriptionRef description = decoder.description();
  Json json = {{"attached", description.get(GFC_DEPTH) == GFC_DEPTH_ATTACHED}};
  if (description.get(GFC_DEPTH) == GFC_DEPTH_ATTACHED) {
    const PictureFormat format = attached_format_of(description);
    json["width"] = format.width;
    json["height"] = format.height;
    json["maps"] = count_of_maps(description);
    json["sample_type"] = type_name(format);
    json["max_value"] = format.max_value;
    if (const double bound = decoder.error_bound(true); !std::isnan(bound)) json["max_error"] = json_of_number(bound);
  }
  if (const auto values = description.no_reading()) json["no_reading"] = *values;
  for (const auto& [name, property] : {std::pair("metres_per_step", GFC_DEPTH_UNIT),
                                       {"float_step", GFC_DEPTH_FLOAT_STEP},
                                       {"disparity_scale", GFC_DISPARITY_SCALE}}) {
    if (description.get(property) > 0) json[name] = description.get(property);
  }
  json["for_synthesis_only"] = description.get(GFC_DISPARITY_SCALE) > 0;
  return json;
}

Json frame_as_json(const GfcFile& file, const Figures& figures) {
  const gfcpp::Decoder& decoder = file.decoder();
  const gfcpp::DescriptionRef description = decoder.description();
  const PictureFormat format = format_of(description);
  const Layout& layout = file.layout();
  const gfcpp::ViewCost access = figures.access;
  Json json = {{"frame", file.frame()},
               {"offset", decoder.unit_offset()},
               {"bytes", decoder.unit_size()},
               {"bits_per_pixel", figures.bits_per_pixel()},
               {"starts_group", decoder.coding(GFC_CODING_STARTS_GROUP) == 1},
               {"mode", mode_of(decoder)},
               {"profile", profile_of(decoder)},
               {"level", nullptr},
               {"memory", decoder.coding(GFC_CODING_MEMORY).value()},
               {"work", decoder.coding(GFC_CODING_WORK).value()},
               {"width", format.width},
               {"height", format.height},
               {"colour_model", colour_model(description)},
               {"alpha", format.has_alpha},
               {"sample_type", type_name(format)},
               {"max_value", format.max_value},
               {"primaries", description.get(GFC_PRIMARIES)},
               {"transfer", description.get(GFC_TRANSFER)},
               {"matrix", description.get(GFC_MATRIX)},
               {"range", range_name(description)},
               {"rows", layout.grid.rows},
               {"columns", layout.grid.columns},
               {"slabs", layout.grid.slabs},
               {"views", layout.present.size()},
               {"gaps", Json::array()},
               {"access", {{"views", access.views}, {"bytes", access.bytes}}},
               {"names", files().stored_names(description)},
               {"layout", gfc_packing_name(file.packing())},
               {"orientation", file.fact(GFC_FILE_FACT_ORIENTATION)},
               {"metadata", Json::object()},
               {"statistics", grouped_statistics(figures)}};
  if (const auto level = decoder.coding(GFC_CODING_LEVEL)) json["level"] = *level;
  if (const double bound = decoder.error_bound(); !std::isnan(bound)) json["max_error"] = json_of_number(bound);
  if (description.get(GFC_DEPTH) != GFC_DEPTH_NONE) json["depth"] = depth_as_json(decoder);
  for (const uint32_t position : layout.gaps()) json["gaps"].push_back(json_of(layout.grid.place_of(position)));
  for (const std::string& tag : description.metadata_tags()) {
    json["metadata"][tag] = description.metadata(tag.c_str()).size();
  }
  if (const auto timing = description.timing()) {
    json["timing"] = {{"numerator", timing->numerator},
                      {"denominator", timing->denominator},
                      {"timestamps", std::vector(timing->timestamps.begin(), timing->timestamps.end())},
                      {"last_duration", timing->last_duration}};
  }
  return json;
}

std::string field(const std::string& label, const std::string& value) {
  return concat("  ", aligned_left(label, 11), escaped(value), '\n');
}

std::string samples_as_text(const gfcpp::DescriptionRef& description) {
  const PictureFormat format = format_of(description);
  std::string text = field("samples", concat(format.width, 'x', format.height, ' ', colour_model(description),
                                             format.has_alpha ? " with alpha, " : ", ", describe_samples(format)));
  constexpr int kUnspecified = 2;
  std::vector<std::string> colour;
  for (const auto& [name, property] :
       {std::pair("primaries ", GFC_PRIMARIES), {"transfer ", GFC_TRANSFER}, {"matrix ", GFC_MATRIX}}) {
    if (description.get(property) != kUnspecified) colour.push_back(concat(name, description.get(property)));
  }
  if (description.get(GFC_RANGE) != 0) colour.push_back(concat(range_name(description), " range"));
  return colour.empty() ? text : text + field("colour", abridged(colour));
}

std::string bound_as_text(double bound) {
  return std::isnan(bound) ? "" : bound == 0 ? ", lossless" : ", errors up to " + shortest(bound);
}

std::string holes_as_text(const gfcpp::DescriptionRef& description) {
  const std::optional<std::vector<double>> values = description.no_reading();
  if (!values)
    return format_of(description).is_typed() ? "0 is no reading, unless readings are negative" : "0 is no reading";
  std::vector<std::string> names;
  for (const double value : *values) names.push_back(shortest(value));
  return names.empty() ? "every number is a reading" : joined(names, " or ") + " is no reading";
}

std::string attached_as_text(const gfcpp::Decoder& decoder) {
  const gfcpp::DescriptionRef description = decoder.description();
  const PictureFormat format = attached_format_of(description);
  const size_t maps = count_of_maps(description);
  const bool has_own_size = format.width != description.get(GFC_WIDTH) || format.height != description.get(GFC_HEIGHT);
  return concat("beside the colour", maps < description.view_count() ? " of " + counted(maps, "view") : "", ", ",
                has_own_size ? concat(format.width, 'x', format.height, ", ") : "", describe_samples(format),
                bound_as_text(decoder.error_bound(true)));
}

std::string depth_as_text(const gfcpp::Decoder& decoder) {
  const gfcpp::DescriptionRef description = decoder.description();
  if (description.get(GFC_DEPTH) == GFC_DEPTH_NONE) return "";
  std::string text = field("depth", description.get(GFC_DEPTH) == GFC_DEPTH_ATTACHED ? attached_as_text(decoder)
                                                                                     : holes_as_text(description));
  if (const double unit = description.get(GFC_DEPTH_UNIT); unit > 0)
    text += field("unit", shortest(unit) + " metres per step");
  if (const double step = description.get(GFC_DEPTH_FLOAT_STEP); step > 0)
    text += field("floats", "in steps of " + shortest(step));
  if (const double scale = description.get(GFC_DISPARITY_SCALE); scale > 0)
    text +=
        field("disparity", concat(shortest(scale), " steps to a pixel; coded for view synthesis, not for measuring"));
  return text;
}

std::string grid_as_text(const Layout& layout) {
  if (layout.grid.positions() == 1) return "";
  std::string text = field("grid", describe(layout.grid));
  if (layout.gaps().empty()) return text;
  return text + field("gaps", abridged(describe_positions(layout.grid, layout.gaps())));
}

std::string access_as_text(const GfcFile& file, const gfcpp::ViewCost& access) {
  const bool is_alone = !file.decoder().coding(GFC_CODING_FRAME_NUMBER);
  if (is_alone && file.layout().grid.positions() == 1) return "";
  const std::string views = is_alone ? concat(access.views, " of ", counted(file.layout().present.size(), "view"))
                                     : counted(access.views, "view");
  return field("one view", concat("needs at most ", views, " and ", counted(access.bytes, "byte")));
}

// spec/metadata.md lists the tags.
std::string block_as_text(const std::string& tag, const GfcFile& file) {
  const gfcpp::Bytes block = file.description().metadata(tag.c_str());
  if (tag == "name" || tag == "path") return field("names", abridged(files().stored_names(file.description())));
  if (tag == "layo") return field("layout", gfc_packing_name(file.packing()));
  const char* meaning = gfc_files_tag_meaning(tag.c_str());
  if (tag == "ornt") return field("metadata", concat(meaning, ' ', file.fact(GFC_FILE_FACT_ORIENTATION)));
  return field("metadata", concat(meaning != nullptr ? meaning : tag, ", ", counted(block.size(), "byte")));
}

std::string metadata_as_text(const GfcFile& file) {
  const gfcpp::DescriptionRef description = file.description();
  std::string text;
  if (const auto timing = description.timing()) {
    text += field("timing", concat("starts at tick ", timing->timestamps[0], ", in ticks of ", timing->numerator, '/',
                                   timing->denominator, " s"));
  }
  for (const std::string& tag : description.metadata_tags()) text += block_as_text(tag, file);
  return text;
}

std::string statistics_as_text(const Figures& figures) {
  const Json groups = grouped_statistics(figures);
  std::string text;
  for (const auto& group : groups.items()) {
    double total = 0;
    for (const Json& value : group.value()) total += value.get<double>();
    if (total == 0) continue;
    text += concat("  ", group.key(), '\n');
    for (const auto& item : group.value().items()) {
      const auto value = item.value().get<double>();
      text += concat("    ", aligned_left(item.key(), 26), aligned_right(decimal(100 * value / total, 1), 6), '%',
                     group.key() == "bytes" ? aligned_right(decimal(value, 0), 12) : "", '\n');
    }
  }
  return text;
}

std::string time_as_text(const GfcFile& file, int frames) {
  const gfcpp::Decoder& decoder = file.decoder();
  if (!decoder.coding(GFC_CODING_FRAME_NUMBER)) return "";
  return field("frames",
               concat(frames, decoder.coding(GFC_CODING_STARTS_GROUP) == 1 ? ", starting a group" : " within a group"));
}

// The figures go between the two.
std::pair<std::string, std::string> frame_as_text(const GfcFile& file, int frames) {
  const gfcpp::Decoder& decoder = file.decoder();
  return {concat(escaped(file.name()), '\n', time_as_text(file, frames)),
          concat(field("mode", mode_of(decoder) + bound_as_text(decoder.error_bound())),
                 field("profile", concat(profile_of(decoder), ", ", level_as_text(decoder))),
                 samples_as_text(decoder.description()), depth_as_text(decoder), grid_as_text(file.layout()))};
}

// JSON has every frame, and the text sums up the frames of a unit.
class Report {
 public:
  Report(const InfoOptions& options, GfcFile& file) : options_(options), file_(file) {}

  void add_frame(gfcpp::ViewCost access) {
    const gfcpp::Decoder& decoder = file_.decoder();
    const bool is_alone = options_.json || options_.selection.frame;
    const auto frames = static_cast<int>(is_alone ? 1 : decoder.coding(GFC_CODING_FRAMES).value());
    file_.decode(file_.layout().present, nullptr);  // The statistics come from decoding.
    figures_.add(decoder, access);
    if (figures_.frames == 1) {
      opening_ = frame_as_text(file_, frames);
      metadata_ = metadata_as_text(file_);
    }
    if (figures_.frames < frames) return;
    const Figures figures = std::exchange(figures_, {});
    if (options_.json) return json_.push_back(frame_as_json(file_, figures));
    const std::string size =
        concat(counted(figures.bytes, "byte"), ", ", decimal(figures.bits_per_pixel(), 4), " bits per pixel");
    text_ += concat(opening_.first, field("size", size), opening_.second, access_as_text(file_, figures.access),
                    metadata_, statistics_as_text(figures));
  }

  void show() const { options_.json ? print_json({{"file", options_.input}, {"frames", json_}}) : print(text_); }

 private:
  const InfoOptions& options_;
  GfcFile& file_;
  Figures figures_;
  std::pair<std::string, std::string> opening_;
  std::string metadata_;
  Json json_ = Json::array();
  std::string text_;
};

void info(const InfoOptions& options) {
  if (!options.drawing.empty()) return draw_super_rays(options, options.drawing);
  GfcFile file(options.input, {.statistics = true});
  // Before anything is decoded, for what the decoder holds costs nothing.
  std::map<int, gfcpp::ViewCost> access;
  file.for_each_frame(options.selection.frame, [&] { access[file.frame()] = dearest_access(file); });
  Report report(options, file);
  file.for_each_frame(options.selection.frame, [&] { report.add_frame(access[file.frame()]); });
  report.show();
}

}  // namespace

void define_info(Command& command) {
  InfoOptions& options = command.runs(info);
  command.add_flag("--json", "Print JSON", options.json);
  add_drawing_options(command, options, options.drawing);
  add_read_options(command, options);
  command.examples = {"gfc info scene.gfc", "gfc info scene.gfc --json | jq .frames[0].access"};
}

}  // namespace gfcapps::cli

#include "image/image_file.h"

#include <strings.h>

#include <utility>

#include "common/failure.h"
#include "image/float_samples.h"
#include "image/tiff_directory.h"

namespace gfcapps::files {
namespace {

struct Opener {
  bool (*recognises)(Bytes signature);
  std::unique_ptr<ImageReader> (*open)(Input& input, double float_step);
};

template <auto Open>
auto without_step(Input& input, double /*float_step*/) {
  return Open(input);
}

constexpr Opener kOpeners[] = {{is_png, without_step<open_png>},
                               {is_pnm, without_step<open_pnm>},
                               {is_jpeg, without_step<open_jpeg>},
                               {is_bmp, without_step<open_bmp>},
                               {is_tiff, open_tiff},
                               {is_pfm, without_step<open_pfm>},
                               {is_exr, without_step<open_exr>},
                               {is_npy, open_npy}};

constexpr std::pair<const char*, gfc_file_type> kExtensions[] = {
    {".png", GFC_FILE_PNG}, {".pnm", GFC_FILE_PNM}, {".ppm", GFC_FILE_PNM},  {".pgm", GFC_FILE_PNM},
    {".pam", GFC_FILE_PAM}, {".pbm", GFC_FILE_PBM}, {".tif", GFC_FILE_TIFF}, {".tiff", GFC_FILE_TIFF},
    {".pfm", GFC_FILE_PFM}, {".exr", GFC_FILE_EXR}, {".npy", GFC_FILE_NPY}};

const Opener* find_opener(Input& input) {
  const Blob signature = input.signature();
  for (const Opener& opener : kOpeners) {
    if (opener.recognises(signature)) return &opener;
  }
  return nullptr;
}

// For a clearer refusal. Null if the format is unknown.
const char* other_format_of(Bytes signature) {
  struct Mark {
    size_t offset;
    std::string_view text;
    const char* format;
  };
  constexpr Mark kMarks[] = {{0, "GIF8", "GIF"},     {8, "WEBP", "WebP"},     {4, "ftypavi", "AVIF"},
                             {4, "ftyphei", "HEIF"}, {4, "ftypmif", "HEIF"},  {0, "\xff\n", "JPEG XL"},
                             {4, "JXL ", "JPEG XL"}, {4, "jP  ", "JPEG 2000"}};
  for (const Mark& mark : kMarks) {
    if (text_of(after(signature, mark.offset)).starts_with(mark.text)) return mark.format;
  }
  return nullptr;
}

bool has_extension(const std::string& name, const char* extension) {
  return strcasecmp(std::filesystem::path(name).extension().string().c_str(), extension) == 0;
}

void report_losses(Context& context, gfc_file_type type, const Metadata& metadata) {
  const bool is_png = type == GFC_FILE_PNG;
  const bool is_plain = !is_png && type != GFC_FILE_TIFF;
  // Viewers take a picture for sRGB when it says nothing.
  const bool has_space = metadata.contains(kSrgbTag) || metadata.contains(kProfileTag);
  const std::pair<const char*, bool> losses[] = {{kCodePointsTag, !is_png},
                                                 {kMasteringDisplayTag, !is_png},
                                                 {kLightLevelsTag, !is_png},
                                                 {kSignificantBitsTag, !is_png},
                                                 {kGammaTag, !is_png && !has_space},
                                                 {kChromaticitiesTag, is_plain && !has_space},
                                                 {kProfileTag, is_plain},
                                                 {kAspectTag, is_plain},
                                                 {kDensityTag, is_plain},
                                                 {kExifTag, is_plain},
                                                 {kXmpTag, is_plain},
                                                 {kGeographyTag, type != GFC_FILE_TIFF},
                                                 {kChannelNamesTag, type != GFC_FILE_EXR}};
  std::vector<std::string> lost;
  for (const auto& [tag, is_lost] : losses) {
    if (is_lost && metadata.contains(tag)) lost.emplace_back(describe_tag(tag));
  }
  if (!lost.empty()) context.note(concat("left out what this format cannot hold: ", joined(lost, ", ")));
}

// PNG and TIFF demand a profile of the samples' own colour space.
void drop_foreign_profile(Context& context, const PictureFormat& format, Metadata& metadata) {
  constexpr size_t kSpaceOffset = 16;
  const std::string_view space = text_of(after(block_of(metadata, kProfileTag), kSpaceOffset)).substr(0, 4);
  const bool is_grey = format.colours == 1 || extra_bands_of(metadata, format) > 1;
  if (space.empty() || space == (is_grey ? "GRAY" : "RGB ")) return;
  context.note(concat("left out an ICC profile that is not for ", is_grey ? "grey" : "RGB", " samples"));
  metadata.erase(kProfileTag);
}

void report_scaling(Context& context, gfc_file_type type, const PictureFormat& format) {
  if (format.is_typed()) return;
  const int peak = (1 << file_depth_for(format)) - 1;
  // PNG's sBIT tells of whole bits.
  if (peak != format.max_value && (type == GFC_FILE_TIFF || (type == GFC_FILE_PNG && !format.fills_its_bits())))
    context.note(
        concat("scaled the samples from a maximum of ", format.max_value, " to ", peak, "; PNM keeps their values"));
}

}  // namespace

bool is_image(Input& input) { return find_opener(input) != nullptr; }

void refuse_other_format(Input& input) {
  if (const char* format = other_format_of(input.signature()))
    throw Failure(GFC_ERROR_UNSUPPORTED, input.name(), format, " is not supported; convert it to PNG first");
}

std::unique_ptr<ImageReader> open_image(Input& input, double float_step) {
  if (const Opener* opener = find_opener(input)) return opener->open(input, float_step);
  refuse_other_format(input);
  throw Failure(input.name(), input.signature().empty()
                                  ? "the file is empty"
                                  : "not a PNG, PNM, JPEG, TIFF, BMP, PFM, OpenEXR or .npy image");
}

std::optional<gfc_file_type> file_type_of(const std::string& name) {
  for (const auto& [extension, type] : kExtensions) {
    if (has_extension(name, extension)) return type;
  }
  return std::nullopt;
}

bool is_read_only_type(const std::string& name) {
  constexpr const char* kReadOnly[] = {".jpg", ".jpeg", ".jpe", ".jfif", ".bmp", ".dib"};
  return std::ranges::any_of(kReadOnly, [&](const char* extension) { return has_extension(name, extension); });
}

bool is_same_family(gfc_file_type a, gfc_file_type b) {
  const auto family = [](gfc_file_type type) {
    return type == GFC_FILE_PAM || type == GFC_FILE_PBM ? GFC_FILE_PNM : type;
  };
  return family(a) == family(b);
}

gfc_file_type output_type(const std::string& path, std::optional<gfc_file_type> wanted, gfc_file_type otherwise) {
  const std::optional<gfc_file_type> named = file_type_of(path);
  if (named && wanted && !is_same_family(*named, *wanted)) throw UsageError("--format contradicts ", path);
  if (is_read_only_type(path))
    throw UsageError(path, ": gfc writes no JPEG or BMP; name a .png file, or another that --format lists");
  if (!named && !wanted && std::filesystem::path(path).has_extension()) {
    throw UsageError(
        path, ": unknown extension; use .png, .ppm, .pgm, .pbm, .pam, .tif, .pfm, .exr or .npy, or give --format");
  }
  return named.value_or(wanted.value_or(otherwise));
}

bool can_hold(gfc_file_type type, const PictureFormat& format) {
  if (type == GFC_FILE_TIFF || type == GFC_FILE_NPY) return true;
  if (type == GFC_FILE_EXR) return format.type != GFC_SAMPLE_INT32 && (format.is_typed() || format.channels() == 1);
  if (type != GFC_FILE_PFM) return !format.is_typed();
  return !format.has_alpha && (format.is_float() || (format.colours == 1 && format.sample_size() < 4));
}

gfc_file_type usual_type(const PictureFormat& format) {
  if (!format.is_typed()) return format.float_step > 0 ? GFC_FILE_PFM : GFC_FILE_PNG;
  return format.type == GFC_SAMPLE_FLOAT32 && !format.has_alpha ? GFC_FILE_PFM : GFC_FILE_TIFF;
}

std::string extension_for(gfc_file_type type, const PictureFormat& format) {
  if (type == GFC_FILE_EXR) return ".exr";
  if (type == GFC_FILE_NPY) return ".npy";
  if (type == GFC_FILE_PNG) return ".png";
  if (type == GFC_FILE_TIFF) return ".tif";
  if (type == GFC_FILE_PFM) return ".pfm";
  if (type == GFC_FILE_PBM) return ".pbm";
  if (type == GFC_FILE_PAM || format.has_alpha) return ".pam";
  return format.colours == 1 ? ".pgm" : ".ppm";
}

void write_image(Context& context, Rows rows, gfc_file_type type, Writer& writer, Metadata metadata, int threads,
                 const Grid& tiles) {
  const PictureFormat format = rows.format();
  if (format.is_typed() && format.float_step > 0 && type <= GFC_FILE_PBM) {
    rows = in_steps(writer.name(), std::move(rows).gather(), format.float_step);
    context.note("wrote whole steps, with 0 for no reading, since this format holds no floats");
  } else if (!can_hold(type, format)) {
    throw UsageError(writer.name(), ": ",
                     type == GFC_FILE_PFM ? "PFM is for floats and depth maps, not for " : "this format cannot hold ",
                     describe(format), "; write .tif or .npy");
  } else if (type == GFC_FILE_PFM || (type == GFC_FILE_TIFF && format.float_step > 0)) {
    rows = as_floats(std::move(rows));
  }
  drop_foreign_profile(context, rows.format(), metadata);
  report_losses(context, type, metadata);
  report_scaling(context, type, rows.format());
  if (type == GFC_FILE_TIFF) return write_tiff(context, rows, writer, metadata);
  const bool is_array = type == GFC_FILE_EXR || type == GFC_FILE_NPY;
  if (type == GFC_FILE_EXR && format.has_alpha && !is_premultiplied(metadata) && !metadata.contains(kChannelNamesTag))
    context.note("left the colours as they are, though readers of OpenEXR take them as multiplied by alpha");
  if (!is_array && extra_bands_of(metadata, rows.format()) > 0 && rows.format().has_alpha) {
    context.note("left out the last band, which this format would take for alpha; TIFF keeps it");
    rows = without_alpha(std::move(rows).gather());
  }
  if (!is_array && is_premultiplied(metadata) && rows.format().has_alpha) {
    context.note("divided the colours by alpha, since only TIFF holds them premultiplied");
    Raster raster = std::move(rows).gather();
    unmultiply(raster);
    rows = std::move(raster);
  }
  if (type == GFC_FILE_PNG) return write_png(context, rows, writer, metadata, threads);
  if (orientation_of(metadata) != 1) {
    context.note("turned the samples upright, since only PNG and TIFF hold an orientation");
    rows = upright(std::move(rows).gather(), orientation_of(metadata));
  }
  if (type == GFC_FILE_EXR) return write_exr(std::move(rows), writer, metadata);
  if (type == GFC_FILE_NPY)
    return write_npy(std::move(rows), writer, metadata,
                     orientation_of(metadata) < 5 ? tiles : Grid{tiles.columns, tiles.rows});
  if (type == GFC_FILE_PAM) return write_pam(rows, writer);
  if (type == GFC_FILE_PBM) return write_pbm(rows, writer);
  type == GFC_FILE_PFM ? write_pfm(rows, writer) : write_pnm(rows, writer);
}

}  // namespace gfcapps::files

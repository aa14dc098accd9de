#include "image/image_file.h"

#include <strings.h>

#include <utility>

#include "base/failure.h"
#include "image/pfm_file.h"
#include "image/png_file.h"
#include "image/pnm_file.h"
#include "image/tiff_file.h"

namespace cli {
namespace {

struct ImageReader {
  bool (*recognises)(std::span<const uint8_t> signature);
  PictureFormat (*read_format)(Input& input, double float_step);
  Picture (*read)(Input& input, double float_step);
};

template <auto Read>
auto without_step(Input& input, double /*float_step*/) {
  return Read(input);
}

constexpr ImageReader kReaders[] = {{is_png, without_step<read_png_format>, without_step<read_png>},
                                    {is_pnm, without_step<read_pnm_format>, without_step<read_pnm>},
                                    {is_tiff, read_tiff_format, read_tiff},
                                    {is_pfm, read_pfm_format, read_pfm}};

constexpr std::pair<const char*, FileType> kExtensions[] = {
    {".png", FileType::kPng},  {".pnm", FileType::kPnm},   {".ppm", FileType::kPnm},
    {".pgm", FileType::kPnm},  {".pam", FileType::kPam},   {".pbm", FileType::kPbm},
    {".tif", FileType::kTiff}, {".tiff", FileType::kTiff}, {".pfm", FileType::kPfm}};

const ImageReader* find_reader(Input& input) {
  const std::vector<uint8_t> signature = input.signature();
  for (const ImageReader& reader : kReaders) {
    if (reader.recognises(signature)) return &reader;
  }
  return nullptr;
}

const ImageReader& reader_for(Input& input) {
  if (const ImageReader* reader = find_reader(input)) return *reader;
  throw Failure(input.name(), input.signature().empty() ? "the file is empty" : "not a PNG, PNM, TIFF or PFM image");
}

}  // namespace

bool is_image(Input& input) { return find_reader(input) != nullptr; }

PictureFormat read_image_format(Input& input, double float_step) {
  return reader_for(input).read_format(input, float_step);
}

Picture read_image(Input& input, double float_step) { return reader_for(input).read(input, float_step); }

std::optional<FileType> file_type_of(const std::string& name) {
  const std::string extension = std::filesystem::path(name).extension();
  for (const auto& [known, type] : kExtensions) {
    if (strcasecmp(extension.c_str(), known) == 0) return type;
  }
  return std::nullopt;
}

bool is_same_family(FileType a, FileType b) {
  const auto family = [](FileType type) {
    return type == FileType::kPam || type == FileType::kPbm ? FileType::kPnm : type;
  };
  return family(a) == family(b);
}

FileType output_type(const std::string& path, std::optional<FileType> wanted, FileType otherwise) {
  const std::optional<FileType> named = file_type_of(path);
  if (named && wanted && !is_same_family(*named, *wanted)) throw UsageError("--format contradicts ", path);
  if (!named && !wanted && std::filesystem::path(path).has_extension()) {
    throw UsageError(path, ": unknown extension; use .png, .ppm, .pgm, .pbm, .pam, .tif or .pfm, or give --format");
  }
  return named.value_or(wanted.value_or(otherwise));
}

std::string extension_for(FileType type, const PictureFormat& format) {
  if (type == FileType::kPng) return ".png";
  if (type == FileType::kTiff) return ".tif";
  if (type == FileType::kPfm) return ".pfm";
  if (type == FileType::kPbm) return ".pbm";
  if (type == FileType::kPam || format.has_alpha) return ".pam";
  return format.colours == 1 ? ".pgm" : ".ppm";
}

void write_image(Picture picture, FileType type, Writer& writer) {
  switch (type) {
    case FileType::kPng:
      return write_png(std::move(picture), writer);
    case FileType::kPnm:
      return write_pnm(picture, writer);
    case FileType::kPam:
      return write_pam(picture, writer);
    case FileType::kPbm:
      return write_pbm(picture, writer);
    case FileType::kTiff:
      return write_tiff(std::move(picture), writer);
    case FileType::kPfm:
      return write_pfm(picture, writer);
  }
}

}  // namespace cli

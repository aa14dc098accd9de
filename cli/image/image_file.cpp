#include "image/image_file.h"

#include <strings.h>

#include <utility>

#include "base/failure.h"
#include "image/png_file.h"
#include "image/pnm_file.h"

namespace cli {
namespace {

struct ImageReader {
  bool (*recognises)(std::span<const uint8_t> signature);
  PictureFormat (*read_format)(Input& input);
  Picture (*read)(Input& input);
};

constexpr ImageReader kReaders[] = {{is_png, read_png_format, read_png}, {is_pnm, read_pnm_format, read_pnm}};

constexpr std::pair<const char*, FileType> kExtensions[] = {{".png", FileType::kPng}, {".pnm", FileType::kPnm},
                                                            {".ppm", FileType::kPnm}, {".pgm", FileType::kPnm},
                                                            {".pam", FileType::kPam}, {".pbm", FileType::kPbm}};

const ImageReader* find_reader(Input& input) {
  const std::vector<uint8_t> signature = input.signature();
  for (const ImageReader& reader : kReaders) {
    if (reader.recognises(signature)) return &reader;
  }
  return nullptr;
}

const ImageReader& reader_for(Input& input) {
  if (const ImageReader* reader = find_reader(input)) return *reader;
  throw Failure(input.name(), input.signature().empty() ? "the file is empty" : "not a PNG or PNM image");
}

}  // namespace

bool is_image(Input& input) { return find_reader(input) != nullptr; }

PictureFormat read_image_format(Input& input) { return reader_for(input).read_format(input); }

Picture read_image(Input& input) { return reader_for(input).read(input); }

std::optional<FileType> file_type_of(const std::string& name) {
  const std::string extension = std::filesystem::path(name).extension();
  for (const auto& [known, type] : kExtensions) {
    if (strcasecmp(extension.c_str(), known) == 0) return type;
  }
  return std::nullopt;
}

std::string extension_for(FileType type, const PictureFormat& format) {
  if (type == FileType::kPng) return ".png";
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
  }
}

}  // namespace cli

#pragma once

#include <optional>
#include <string>

#include "base/input.h"
#include "base/output.h"
#include "image/picture.h"

namespace cli {

// What gfc can write. When reading, the format is found from the content.
enum class FileType { kPng, kPnm, kPam, kPbm, kTiff, kPfm };

bool is_image(Input& input);
// Reads only the header. A file of floats needs a `float_step`: see float_samples.h.
PictureFormat read_image_format(Input& input, double float_step = 0);
Picture read_image(Input& input, double float_step = 0);

// The type that a name's extension stands for, in any letter case.
std::optional<FileType> file_type_of(const std::string& name);
// Whether --format has one name for both.
bool is_same_family(FileType a, FileType b);
// The type that an output's name or else `wanted` asks for. Throws if they disagree, or the extension is unknown.
FileType output_type(const std::string& path, std::optional<FileType> wanted, FileType otherwise);
// With its dot.
std::string extension_for(FileType type, const PictureFormat& format);
void write_image(Picture picture, FileType type, Writer& writer);

}  // namespace cli

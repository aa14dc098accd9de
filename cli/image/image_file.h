#pragma once

#include <optional>
#include <string>

#include "base/input.h"
#include "base/output.h"
#include "image/picture.h"

namespace cli {

// What gfc can write. When reading, the format is found from the content.
enum class FileType { kPng, kPnm, kPam, kPbm };

bool is_image(Input& input);
// Reads only the header.
PictureFormat read_image_format(Input& input);
Picture read_image(Input& input);

// The type that a name's extension stands for, in any letter case.
std::optional<FileType> file_type_of(const std::string& name);
// With its dot.
std::string extension_for(FileType type, const PictureFormat& format);
void write_image(Picture picture, FileType type, Writer& writer);

}  // namespace cli

#pragma once

#include <optional>
#include <string>

#include "base/output.h"
#include "image/image_reader.h"
#include "image/rows.h"

namespace cli {

// What gfc can write. When reading, the format is found from the content.
enum class FileType { kPng, kPnm, kPam, kPbm, kTiff, kPfm };

bool is_image(Input& input);
// A file of floats needs a `float_step`: see float_samples.h.
std::unique_ptr<ImageReader> open_image(Input& input, double float_step = 0);
Picture read_image(Input& input, double float_step = 0);

// The type that a name's extension stands for, in any letter case.
std::optional<FileType> file_type_of(const std::string& name);
// Whether the extension is that of JPEG or BMP, which gfc reads and does not write.
bool is_read_only_type(const std::string& name);
// Whether --format has one name for both.
bool is_same_family(FileType a, FileType b);
// The type that an output's name or else `wanted` asks for. Throws if they disagree, or the extension is unknown.
FileType output_type(const std::string& path, std::optional<FileType> wanted, FileType otherwise);
// With its dot.
std::string extension_for(FileType type, const PictureFormat& format);

// Where the type has no place for some of the metadata, it says so, and applies what it can to the samples.
void write_image(Rows rows, FileType type, Writer& writer, const Metadata& metadata = {}, int threads = 1);

}  // namespace cli

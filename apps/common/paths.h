// What a path stands for. "-" is standard input or output.
#pragma once

#include <filesystem>
#include <string>

#include "common/text.h"

namespace gfcapps {

// With slashes, as files store paths. On Windows a path is wide, and does not turn into a string by itself.
inline std::string spelled(const std::filesystem::path& path) { return path.generic_string(); }

inline bool is_folder(const std::string& path) {
  std::error_code reported_on_opening;
  return path != "-" && std::filesystem::is_directory(path, reported_on_opening);
}

// What messages call an input, and one of its frames if that is not the first.
inline std::string input_name(const std::string& path, int frame = 0) {
  const std::string name = path == "-" ? "standard input" : path;
  return frame > 0 ? concat(name, ", frame ", frame) : name;
}

}  // namespace gfcapps

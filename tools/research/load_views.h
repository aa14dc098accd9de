#pragma once

#include <cmath>
#include <filesystem>
#include <set>
#include <stdexcept>

#include "load_image.h"

namespace gfc {

// A picture, or a folder that holds only a square grid of views, whose names sort row by row.
struct ViewFiles {
  explicit ViewFiles(const std::string& path) {
    std::set<std::string> sorted;
    if (std::filesystem::is_directory(path)) {
      for (const auto& entry : std::filesystem::directory_iterator(path)) sorted.insert(entry.path());
    } else {
      sorted.insert(path);
    }
    paths.assign(sorted.begin(), sorted.end());
    side = static_cast<int>(std::lround(std::sqrt(paths.size())));
    if (side == 0 || side * side != std::ssize(paths))
      throw std::runtime_error(path + ": the views are not a square grid");
    format = load_image(paths[0]).format;
  }

  Image load(int position) const {
    Image image = load_image(paths[position]);
    if (image.format != format)
      throw std::runtime_error(paths[position] + ": its format is not that of the first view");
    return image;
  }

  std::vector<std::string> paths;
  int side = 0;
  ImageFormat format;
};

}  // namespace gfc

#pragma once

#include <cmath>
#include <filesystem>
#include <set>
#include <stdexcept>

#include "load_image.h"

namespace gfc {

// A picture, or a folder that holds only a square grid of views, whose names sort row by row. Or a clip: a folder with
// a folder for each frame, whose views stand in a square or else in a row.
struct ViewFiles {
  explicit ViewFiles(const std::string& path) {
    std::set<std::string> sorted;
    if (std::filesystem::is_directory(path)) {
      for (const auto& entry : std::filesystem::recursive_directory_iterator(path)) {
        if (entry.is_directory()) {
          ++frames;
        } else {
          sorted.insert(entry.path());
        }
      }
    } else {
      sorted.insert(path);
    }
    paths.assign(sorted.begin(), sorted.end());
    views = static_cast<int>(paths.size()) / std::max(frames, 1);
    side = static_cast<int>(std::lround(std::sqrt(views)));
    if (frames > 0 && side * side != views) side = 1;
    if (views == 0 || (frames == 0 && side * side != views))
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
  int frames = 0;  // Of a clip.
  int views = 0;   // In a frame.
  int side = 0;    // Its rows.
  ImageFormat format;
};

}  // namespace gfc

#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "base/input.h"
#include "image/picture.h"
#include "views/grid_finder.h"
#include "views/view_names.h"

namespace cli {

// Views in image files of one format. Only headers are read until a view is asked for.
// Files of floats need a `float_step`.
class ImageSet {
 public:
  // One image, read through an input that is already open.
  explicit ImageSet(std::shared_ptr<Input> image, double float_step = 0);
  // Each folder is a slab. Says which files it leaves out and which views are missing.
  ImageSet(const std::vector<std::string>& folders, const GridHints& hints, double float_step = 0);
  // Views whose places are known.
  ImageSet(const std::string& folder, const Grid& grid, const ViewNames& names, double float_step = 0);

  const Layout& layout() const { return layout_; }
  const PictureFormat& format() const { return format_; }
  // These two are empty for one image.
  const ViewNames& names() const { return names_; }
  const std::map<uint32_t, std::string>& paths() const { return paths_; }

  Picture load(uint32_t position) const;

 private:
  void add(uint32_t position, const std::string& name, const std::string& path);
  void read_formats();

  double float_step_;
  Layout layout_;
  PictureFormat format_;
  ViewNames names_;
  std::map<uint32_t, std::string> paths_;
  std::shared_ptr<Input> image_;
};

bool is_folder(const std::string& path);

}  // namespace cli

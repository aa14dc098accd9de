#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "base/input.h"
#include "views/folder.h"
#include "views/packing.h"
#include "views/view_metadata.h"

namespace cli {

// Views in image files of one format. Only headers are read until a view is asked for.
// Files of floats need a `float_step`.
class ImageSet {
 public:
  // One image, read through an input that is already open.
  explicit ImageSet(std::shared_ptr<Input> image, double float_step = 0);
  explicit ImageSet(ViewFiles files, double float_step = 0);

  // Takes the one image for the views of a grid, and reads it.
  void unpack(Packing packing, const Grid& grid);

  const Layout& layout() const { return files_.layout; }
  const PictureFormat& format() const { return format_; }
  const ViewMetadata& metadata() const { return metadata_; }
  // Without names or paths for one image.
  const ViewFiles& files() const { return files_; }
  bool is_packed() const { return packed_.has_value(); }

  // Different views may be loaded on different threads.
  Raster load(uint32_t position) const;
  // Gives up a view that was decoded to find the grid. Null for the others.
  std::shared_ptr<const Raster> release_decoded(uint32_t position);

 private:
  double float_step_;
  ViewFiles files_;
  PictureFormat format_;
  ViewMetadata metadata_;
  std::shared_ptr<Input> image_;
  Packing packing_ = Packing::kViews;
  std::optional<Raster> packed_;
};

}  // namespace cli

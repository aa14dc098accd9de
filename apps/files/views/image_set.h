#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "io/input.h"
#include "views/folder.h"
#include "views/packing.h"
#include "views/view_metadata.h"

namespace gfcapps::files {

// Views in image files of one format. Only headers are read until a view is asked for.
// With a `float_step`, maps of floats are whole steps if they all fit: see float_samples.h.
class ImageSet {
 public:
  // One image, read through an input that is already open.
  ImageSet(std::shared_ptr<Input> image, double float_step);
  ImageSet(Context& context, ViewFiles files, double float_step);

  // Takes the one image for the views of a grid, and reads it.
  void unpack(gfc_packing packing, const Grid& tiles);

  const Layout& layout() const { return files_.layout; }
  const PictureFormat& format() const { return format_; }
  // Without names or paths for one image.
  const ViewFiles& files() const { return files_; }
  // Of the one image, or of the first.
  std::string name() const;
  std::string file_of(uint32_t position) const { return packed_ || image_ ? name() : files_.paths.at(position); }
  bool is_packed() const { return packed_.has_value(); }

  void write_description(gfc_detail detail, DescriptionEditor description) const;
  // Names the views from the root of their inventory, where side files need that.
  void store_whole_paths(DescriptionEditor description) const;
  // Adds these images as the depth of `views`, or throws if they do not fit. `path` is for messages.
  // Returns what match_depth does.
  std::map<uint32_t, uint32_t> attach_to(const ImageSet& views, const std::string& path,
                                         DescriptionEditor description) const;

  // Different views may be loaded on different threads.
  Raster load(uint32_t position) const;
  // Gives up a view that was decoded to find the grid. Null for the others.
  std::shared_ptr<const Raster> release_decoded(uint32_t position);

 private:
  void settle_format(const Grid& tiles);
  void take_apart();
  Raster read_file(uint32_t position) const;
  void store_names(const ViewNames& names, const Layout& layout, bool is_depth, DescriptionEditor description) const;

  Context& context_;
  double float_step_;
  ViewFiles files_;
  PictureFormat file_format_;
  PictureFormat format_;
  bool is_array_ = false;  // One file with axes for its views.
  ViewMetadata metadata_;
  std::shared_ptr<Input> image_;
  Sheet sheet_;
  std::optional<Raster> packed_;
};

}  // namespace gfcapps::files

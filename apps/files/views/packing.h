// All the views of a grid in one image: see "Layout" in spec/metadata.md.
#pragma once

#include <string>

#include "common/description.h"
#include "image/raster.h"
#include "io/context.h"

namespace gfcapps::files {

// Where the views lie in the image.
struct Sheet {
  // That of the views. A quilt's tiles are one line of them.
  Grid grid() const;
  // The tile of a view, from the top left.
  Place tile_of(uint32_t position) const;

  gfc_packing packing = GFC_PACKING_VIEWS;
  Grid tiles;
  // Only a quilt has pixels to spare: on the right, and at the top.
  int spare_width = 0;
  int spare_height = 0;
};

gfc_packing packing_of(const gfcpp::DescriptionRef& description);
// A sheet of views, if the description states none that fits its grid.
Sheet sheet_of(const gfcpp::DescriptionRef& description);
// With the spare pixels of the image.
void store_sheet(const Sheet& sheet, const Raster& image, DescriptionEditor description);
void restore_spare_pixels(const Sheet& sheet, const gfcpp::DescriptionRef& description, Raster& image);

// Throws unless the tiles divide the image or it is a quilt, and then suggests grids that do.
Sheet cut_sheet(const std::string& file, const PictureFormat& image, gfc_packing packing, const Grid& tiles);
PictureFormat view_format(PictureFormat image, const Sheet& sheet);
PictureFormat packed_format(const Context& context, const std::string& file, PictureFormat view, const Sheet& sheet);
// Whether neighbouring tiles would be far more alike with rows and columns swapped.
bool looks_swapped(const Raster& image, const Sheet& sheet);

Raster unpack_view(const Raster& image, const Sheet& sheet, const Place& tile);
void pack_view(const Raster& view, const Sheet& sheet, const Place& tile, Raster& image);

}  // namespace gfcapps::files

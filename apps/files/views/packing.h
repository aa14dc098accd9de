// All the views of a grid in one image: see "Layout" in spec/metadata.md.
#pragma once

#include <string>

#include "common/grid.h"
#include "gfc/gfc.hpp"
#include "image/raster.h"
#include "io/context.h"

namespace gfcapps::files {

constexpr char kPackingTag[] = "layo";

gfc_packing packing_of(const gfcpp::DescriptionRef& description);

// Throws unless the grid divides the image, and then suggests grids that do.
PictureFormat view_format(const std::string& file, PictureFormat image, const Grid& grid);
PictureFormat packed_format(const Context& context, const std::string& file, PictureFormat view, const Grid& grid);

Raster unpack_view(const Raster& image, gfc_packing packing, const Grid& grid, const Place& place);
void pack_view(const Raster& view, gfc_packing packing, const Grid& grid, const Place& place, Raster& image);

}  // namespace gfcapps::files

// All the views of a grid in one image: see "Layout" in spec/metadata.md.
#pragma once

#include <string>

#include "image/raster.h"
#include "views/grid.h"

namespace cli {

constexpr char kPackingTag[] = "layo";

enum class Packing : uint8_t { kViews, kLenslet, kMosaic };
constexpr const char* kPackingNames[] = {"views", "lenslet", "mosaic"};

inline const char* name_of(Packing packing) { return kPackingNames[static_cast<int>(packing)]; }
Packing packing_of(Bytes block);

// Throws unless the grid divides the image, and then suggests grids that do.
PictureFormat view_format(const std::string& file, PictureFormat image, const Grid& grid);
PictureFormat packed_format(const std::string& file, PictureFormat view, const Grid& grid);

Raster unpack_view(const Raster& image, Packing packing, const Grid& grid, const Place& place);
void pack_view(const Raster& view, Packing packing, const Grid& grid, const Place& place, Raster& image);

}  // namespace cli

// Between rasters and the views of libgfc.
#pragma once

#include "common/description.h"
#include "image/raster.h"

namespace gfcapps::files {

void fill_view(const Raster& raster, gfcpp::PulledView view, int first_channel = 0);

// Refuses YUV that cannot be turned into RGB.
void check_colours(const std::string& file, const gfcpp::DescriptionRef& description);
// These rows last no longer than the view. YUV becomes RGB.
Raster cropped(const Raster& raster, const gfcpp::Region& region);
// These two give what the view holds, which may be a window.
Rows rows_of_view(const gfcpp::DescriptionRef& description, gfcpp::PushedView view);
Rows rows_of_attached_depth(const gfcpp::DescriptionRef& description, gfcpp::PushedView view);
// Turns YUV whose chroma is at full size, as the renderer gives it, into RGB.
void convert_rendered(const YuvFormat& yuv, Raster& raster);

}  // namespace gfcapps::files

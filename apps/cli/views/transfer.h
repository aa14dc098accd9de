// Between the command's pictures and grids and the library's views and descriptions.
#pragma once

#include <optional>

#include "gfc/gfc.hpp"
#include "image/rows.h"
#include "image/yuv.h"
#include "views/grid.h"

namespace cli {

gfcpp::Description make_description(const PictureFormat& format, const Layout& layout);
void fill_view(const Raster& raster, gfcpp::PulledView view, int first_channel = 0);

Layout layout_of(const gfcpp::DescriptionRef& description);
// Of the pictures that rows_of_view gives.
PictureFormat format_of(const gfcpp::DescriptionRef& description);
std::optional<YuvFormat> yuv_format_of(const gfcpp::DescriptionRef& description);
// These rows last no longer than the view. YUV becomes RGB.
Rows rows_of_view(const gfcpp::DescriptionRef& description, gfcpp::PushedView view);

PictureFormat attached_format_of(const gfcpp::DescriptionRef& description);
Rows rows_of_attached_depth(const gfcpp::DescriptionRef& description, gfcpp::PushedView view);

}  // namespace cli

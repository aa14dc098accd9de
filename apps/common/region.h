// Windows of views, as gfc_decoder_set_region takes them.
#pragma once

#include "common/picture.h"
#include "gfc/gfc.hpp"

namespace gfcapps {

gfcpp::Region bounds_of(const PictureFormat& format);
bool covers(const gfcpp::Region& outer, const gfcpp::Region& inner);
// Refuses a region that does not lie within the views of this file.
void check_region(const std::string& file, const gfcpp::Region& region, const PictureFormat& view);
// As far as the view reaches.
gfcpp::Region widened(const gfcpp::Region& region, uint32_t margin, const PictureFormat& view);
// The smallest window of a map that covers the region of a view.
gfcpp::Region scaled_region(const gfcpp::Region& region, const PictureFormat& view, const PictureFormat& map);

}  // namespace gfcapps

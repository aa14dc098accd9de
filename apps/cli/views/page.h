#pragma once

#include <map>
#include <string>

#include "gfc/render.hpp"

namespace gfcapps::cli {

// apps/web/page.html with a packed light field in it. `slabs` has the name of each slab that has views.
std::string make_page(const gfcpp::LightField& field, const std::string& title,
                      const std::map<int, std::string>& slabs);

}  // namespace gfcapps::cli

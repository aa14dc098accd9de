#pragma once

#include <string>

#include "base/image.h"

namespace gfc {

Image load_image(const std::string& path);

}  // namespace gfc

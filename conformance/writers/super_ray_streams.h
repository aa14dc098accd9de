#pragma once

#include "stream.h"

namespace gfc_test {

std::vector<Stream> super_ray_streams();

}  // namespace gfc_test

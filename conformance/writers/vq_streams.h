#pragma once

#include "stream.h"

namespace gfc_test {

std::vector<Stream> vq_streams();

}  // namespace gfc_test

#pragma once

#include "content.h"

namespace gfc_test {

struct Stream {
  std::string name;
  const char* purpose;
  File file;
};

}  // namespace gfc_test

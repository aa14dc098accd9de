#pragma once

#include <map>

#include "image/psnr.h"
#include "views/grid.h"

namespace cli {

struct Comparison {
  Grid grid;
  std::map<uint32_t, Difference> views;  // By position; at least one.
};

void print_as_text(const Comparison& comparison);
void print_as_json(const Comparison& comparison);

}  // namespace cli

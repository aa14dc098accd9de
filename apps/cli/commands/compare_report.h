#pragma once

#include <map>

#include "commands/psnr.h"
#include "common/grid.h"

namespace gfcapps::cli {

struct Comparison {
  Grid grid;
  std::map<uint32_t, Difference> views;  // By position; at least one.
};

void print_as_text(const Comparison& comparison);
void print_as_json(const Comparison& comparison);

}  // namespace gfcapps::cli

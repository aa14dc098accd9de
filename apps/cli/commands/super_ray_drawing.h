// `gfc info --draw-super-rays`.
#pragma once

#include "options/common.h"

namespace gfcapps::cli {

void add_drawing_options(Command& command, ReadOptions& options, std::string& path);

// Writes a view with the borders of its super-rays. By default it is the middle view of the first frame.
void draw_super_rays(const ReadOptions& options, const std::string& path);

}  // namespace gfcapps::cli

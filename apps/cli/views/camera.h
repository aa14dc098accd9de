// What gfc render and gfc web share.
#pragma once

#include "gfc/render.hpp"
#include "options/common.h"

namespace gfcapps::cli {

// Calls `visit` at the frame that the options name, or at the only one.
void with_one_frame(const ReadOptions& options, const std::function<void(GfcFile& file)>& visit);

// Of the current frame. Refuses one whose colours cannot be shown.
gfcpp::LightField load_light_field(GfcFile& file);

// YUV becomes RGB.
gfcpp::Image take_picture(const gfcpp::LightField& field, const gfcpp::Camera& camera, int threads);

}  // namespace gfcapps::cli

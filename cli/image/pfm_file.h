#pragma once

#include <span>

#include "base/input.h"
#include "base/output.h"
#include "image/picture.h"

namespace cli {

// Portable float maps of one channel: see float_samples.h.
bool is_pfm(std::span<const uint8_t> signature);
PictureFormat read_pfm_format(Input& input, double float_step);
Picture read_pfm(Input& input, double float_step);
void write_pfm(const Picture& picture, Writer& writer);

}  // namespace cli

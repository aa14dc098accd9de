// Between 8-bit RGB pixels and three planes of `count` samples that follow each other.
#pragma once

#include <cstddef>
#include <cstdint>

namespace cli {

void split_rgb(const uint8_t* pixels, size_t count, uint8_t* planes);
void join_rgb(const uint8_t* planes, size_t count, uint8_t* pixels);

}  // namespace cli

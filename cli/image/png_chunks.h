// Between PNG's ancillary chunks and metadata. libpng is left out of this because it corrects or drops what it
// disagrees with, lacks the newer chunks, and sees those behind the samples only after it has inflated them all.
#pragma once

#include "base/input.h"
#include "image/metadata.h"
#include "image/picture.h"

namespace cli {

// Throws if the file is animated.
Metadata read_png_metadata(Input& input, const PictureFormat& format);

void append_png_chunk(Blob& file, std::string_view type, Bytes data);
void append_png_metadata(Blob& file, const Metadata& metadata, const PictureFormat& format, int depth);

}  // namespace cli

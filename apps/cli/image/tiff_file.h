#pragma once

#include "base/output.h"
#include "image/image_reader.h"
#include "image/rows.h"

namespace cli {

// Grey, RGB or a palette, of 1 to 16 bits, with or without alpha; or one channel of floats: see float_samples.h.
std::unique_ptr<ImageReader> open_tiff(Input& input, double float_step);
void write_tiff(const Rows& rows, Writer& writer, const Metadata& metadata);

}  // namespace cli

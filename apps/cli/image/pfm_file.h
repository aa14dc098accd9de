#pragma once

#include "base/output.h"
#include "image/image_reader.h"
#include "image/rows.h"

namespace cli {

// Portable float maps of one channel: see float_samples.h.
bool is_pfm(Bytes signature);
std::unique_ptr<ImageReader> open_pfm(Input& input, double float_step);
void write_pfm(const Rows& rows, Writer& writer);

}  // namespace cli

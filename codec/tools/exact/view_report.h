#pragma once

#include "base/bytes.h"
#include "base/image.h"
#include "base/statistics.h"

namespace gfc {

// Adds a view's bytes, and the samples that took each set of tools. `name` says what the view holds.
void report_exact_view(const std::string& name, ByteSpan bytes, const ImageFormat& format, Statistics& statistics);

}  // namespace gfc

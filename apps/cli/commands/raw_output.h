#pragma once

#include "options/common.h"

namespace gfcapps::cli {

// Writes the samples as they are stored, in the order and form in which the conformance streams are hashed.
void write_raw_samples(const ReadOptions& options, const std::string& path);

}  // namespace gfcapps::cli

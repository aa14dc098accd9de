#pragma once

#include "base/output.h"
#include "image/image_reader.h"
#include "image/rows.h"

namespace cli {

constexpr std::string_view kPngSignature = "\x89PNG\r\n\x1a\n";

inline bool is_png(Bytes signature) { return text_of(signature).starts_with(kPngSignature); }

// A palette becomes RGB and a transparent colour becomes alpha. Anything else keeps its channels and depth.
std::unique_ptr<ImageReader> open_png(Input& input);

// Samples whose maximum PNG lacks are scaled up, and marked with their significant bits.
// The bytes do not depend on the number of threads.
void write_png(const Rows& rows, Writer& writer, const Metadata& metadata = {}, int threads = 1);

}  // namespace cli

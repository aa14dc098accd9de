#pragma once

#include "common/bytes.h"

namespace gfcapps::files {

// Appends deflate blocks (RFC 1951) that end at a whole byte, so that pieces which were made apart can be joined.
// It finds no matches but runs of zeros. On filtered rows that is about as small as zlib's fastest settings, which
// take as long as decoding the picture did.
void quick_deflate(Bytes data, bool is_last, Blob& output);

}  // namespace gfcapps::files

// Deflated bytes: their inflated size, then a zlib stream.
#pragma once

#include "base/bytes.h"

namespace gfc {

// In bytes that are skewed but otherwise random, matches further back cost more than they save.
enum class Matches { kAny, kRunsOnly };

Bytes deflated(ByteSpan payload, Matches matches = Matches::kAny);

// For the caller to check before it inflates.
uint64_t inflated_size(ByteSpan packed);

// `name` is for the message, should the stream be damaged.
Bytes inflated(const std::string& name, ByteSpan packed);

}  // namespace gfc

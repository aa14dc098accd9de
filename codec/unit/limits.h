// What a decoder is willing to spend on one unit.
#pragma once

#include "base/error.h"

namespace gfc {

struct Limits {
  int64_t pixels = GFC_DEFAULT_MAX_PIXELS;
  int64_t views = GFC_DEFAULT_MAX_VIEWS;
  int64_t total_pixels = GFC_DEFAULT_MAX_TOTAL_PIXELS;
  int64_t metadata = GFC_DEFAULT_MAX_METADATA;
  int64_t memory = GFC_DEFAULT_MAX_MEMORY;
  int64_t work = GFC_DEFAULT_MAX_WORK;
  int64_t total_memory = 0;  // 0 sets no limit.
};

// `what` follows the value in the message.
inline void check_limit(const Excess& use, const char* what) {
  if (use.value <= use.limit) return;
  throw LimitError(use, "the unit has " + std::to_string(use.value) + " " + what + ", above the limit of " +
                            std::to_string(use.limit));
}

}  // namespace gfc

#pragma once

#include "tools/exact/exact_view.h"

namespace gfc {

struct ExactSettings {
  int max_error = 0;         // Holds for every sample of every channel.
  bool keeps_holes = false;  // 0 stays 0, and nothing else becomes 0.
  int effort = 5;            // 1 to 9. It sets the time of decoding as well.
};

// No sample of `source` may be above its format's maximum. There are at most exact::kMaxReferences, nearest first.
// `reconstruction` becomes what the decoder will give: later views must refer to that, not to the source.
Bytes encode_exact_view(const Image& source, std::span<const ExactReference> references, const ExactSettings& settings,
                        ThreadPool& pool, Image& reconstruction);

}  // namespace gfc

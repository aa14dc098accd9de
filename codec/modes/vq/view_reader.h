#pragma once

#include "base/statistics.h"
#include "modes/vq/index_model.h"
#include "modes/vq/mode.h"

namespace gfc::vq {

struct DecodedView {
  packed::View packed;
  SuccessorTable successors;  // Only of a view that carries a dictionary.
};

// `carrier` is null if the view carries its own dictionary. `statistics` may be null.
DecodedView read_view(ByteSpan segment, const ImageFormat& format, const Background& background,
                      const DecodedView* carrier, Statistics* statistics);

}  // namespace gfc::vq

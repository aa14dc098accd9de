// The encoder's side of layer.h.
#pragma once

#include "tools/exact/enc/exact_encoder.h"
#include "unit/enc/mode_encoder.h"

namespace gfc {

struct EncodedView {
  Bytes bytes;
  double psnr = 0;
};

// The image becomes what a decoder gets.
using ViewEncoder =
    std::function<EncodedView(Image& image, std::span<const ExactReference> references, ThreadPool& pool)>;

ViewEncoder exact_view_encoder(const ExactSettings& settings);

// Completes a unit that has its plan, and whose segments are one layer of the pulled images. `fields` are the mode's
// own, up to the plan. See Pass for the budget.
void encode_as_layer(EncodedUnit& unit, FieldWriter fields, const ViewEncoder& encode, const EncodeJob& job,
                     uint64_t budget);

// Puts a view of each pulled image at the start of its segment, and writes the head anew.
void prepend_layer(EncodedUnit& unit, const char* name, const ViewEncoder& encode, const EncodeJob& job);

inline void prepend_exact_layer(EncodedUnit& unit, const char* name, const ExactSettings& settings,
                                const EncodeJob& job) {
  prepend_layer(unit, name, exact_view_encoder(settings), job);
}

}  // namespace gfc

#pragma once

#include "modes/vq/mode.h"

namespace gfc::vq {

// Calls visit(sample, prediction) on the samples of a dictionary's pixels, channel by channel. A sample follows that of
// the pixel before, and a colour changes as the channel before it did.
template <class Pixels, class Visit>
void for_each_entry_sample(Pixels& pixels, const ImageFormat& format, Visit visit) {
  for (int c = 0; c < format.channels(); ++c) {
    Colour before{};
    for (auto& pixel : pixels) {
      visit(pixel[c], before[c] + (format.is_chroma(c) ? pixel[c - 1] - before[c - 1] : 0));
      before = pixel;
    }
  }
}

}  // namespace gfc::vq

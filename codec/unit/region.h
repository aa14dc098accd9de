// A region is the window of each view that a decoder is asked for. It counts in the view's pixels, as they are stored.
#pragma once

#include <span>

#include "unit/description.h"
#include "unit/view_plan.h"

namespace gfc {

// What one run of a mode's decoder must make of its views.
struct Focus {
  enum class Need : uint8_t {
    kAsReference,  // Only what later views of the run take from it.
    kWindow,       // The window too.
    kWhole,        // All of it: it outlasts the run, or is a reference of a view that does.
  };

  Rect window;
  std::span<const int> indices;  // Of the views that the run decodes, rising. Any other reference is whole.
  std::vector<Need> needs;       // By index in the plan.
};

// The smallest part of a channel that covers the window. Attached depth follows the format's channels.
Rect channel_window(const Description& description, int channel, const Rect& window);
Rect channel_window(const ImageFormat& format, int channel, const Rect& window);

template <class T>
Plane<T> cropped(const Plane<T>& plane, const Rect& window, BufferPool* pool = nullptr) {
  Plane<T> part = Plane<T>::unset(window.width, window.height, 0, pool);
  copy_block<T>(plane.at(window.x, window.y), part.at(0, 0), window.width, window.height);
  return part;
}

// The format then has the window's size. A window at an odd place may have one more sample of chroma than that implies.
Image cropped(const Image& image, const Rect& window, BufferPool* pool = nullptr);

}  // namespace gfc

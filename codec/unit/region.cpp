#include "unit/region.h"

namespace gfc {

Rect channel_window(const ImageFormat& format, int channel, const Rect& window) {
  const int x = window.x >> format.shift_x(channel);
  const int y = window.y >> format.shift_y(channel);
  return {x, y, ceil_div(window.right(), 1 << format.shift_x(channel)) - x,
          ceil_div(window.bottom(), 1 << format.shift_y(channel)) - y};
}

Rect channel_window(const Description& description, int channel, const Rect& window) {
  const ImageFormat& view = description.format;
  if (channel < view.channels()) return channel_window(view, channel, window);
  const ImageFormat depth = description.attached_format();
  const auto scaled = [](int64_t place, int to, int from, int rounding) {
    return static_cast<int>((place * to + rounding) / from);
  };
  const int x = scaled(window.x, depth.width, view.width, 0);
  const int y = scaled(window.y, depth.height, view.height, 0);
  return {x, y, scaled(window.right(), depth.width, view.width, view.width - 1) - x,
          scaled(window.bottom(), depth.height, view.height, view.height - 1) - y};
}

Image cropped(const Image& image, const Rect& window, BufferPool* pool) {
  Image part;
  part.format = image.format;
  part.format.width = window.width;
  part.format.height = window.height;
  for (int c = 0; c < std::ssize(image.channels); ++c)
    part.channels.push_back(cropped(image.channels[c], channel_window(image.format, c, window), pool));
  for (const Plane<uint32_t>& words : image.words) part.words.push_back(cropped(words, window, pool));
  return part;
}

}  // namespace gfc

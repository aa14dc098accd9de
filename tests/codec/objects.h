#pragma once

#include <algorithm>
#include <cmath>

#include "content.h"

namespace gfc_test {

// A ring in front of a flat background, which has a sample for each channel. With alpha, its edges are soft.
inline Content object_field(const Format& format, const Layout& layout, const std::vector<uint16_t>& background) {
  Content content = light_field(format, layout);
  for (auto& [position, view] : content.views) {
    const double centre_x = format.width / 2.0 - 0.7 * (position % layout.columns);
    const double centre_y = format.height / 2.0 - 0.7 * (position / layout.columns % layout.rows);
    for (int i = 0; i < format.width * format.height; ++i) {
      const int y = i / format.width;
      const double radius = std::hypot((i % format.width - centre_x) / format.width, (y - centre_y) / format.height);
      const double cover = std::min((0.13 - std::abs(radius - 0.22)) * 15, 1.0);
      if (format.alpha) view.back()[i] = static_cast<uint16_t>(std::ceil(std::max(cover, 0.0) * format.max_value));
      for (int c = 0; c < format.channels() && cover <= 0; ++c) view[c][i] = background[c];
    }
  }
  return content;
}

}  // namespace gfc_test

#pragma once

#include <cmath>

#include "content.h"

namespace gfc_test {

// A textured disc that moves by `parallax` pixels from view to view, in front of a scene that stays in place.
inline Content occluding_field(const Format& format, const Layout& layout, double parallax = 2) {
  Content content = light_field(format, layout, {0, 0});
  for (auto& [position, view] : content.views) {
    const double across = parallax * (position % layout.columns - (layout.columns - 1) / 2.0);
    const double down = parallax * (position / layout.columns % layout.rows - (layout.rows - 1) / 2.0);
    const auto painter = [&](int channel, double x, double y) {
      const bool is_disc = std::hypot((x + across) / format.width - 0.5, (y + down) / format.height - 0.5) < 0.33;
      return is_disc ? 1 - scene(channel, 2 * (x + across) + 500, 2 * (y + down)) : scene(channel, 2 * x, 2 * y);
    };
    view = picture(format, painter).views[0];
  }
  return content;
}

}  // namespace gfc_test

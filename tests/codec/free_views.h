// Views that stand on no ideal grid.
#pragma once

#include <cmath>

#include "content.h"

namespace gfc_test {

// Each camera is turned a little and off its place. A disc stands before a wall.
inline Content hand_held_views(const Format& format, const Layout& layout) {
  Content content = light_field(format, layout);
  for (auto& [position, view] : content.views) {
    const auto shake = [seed = position](int what) { return noise(what, seed, 0) - 0.5; };
    const int row = static_cast<int>(position) / layout.columns;
    const double across = 2.0 * (position % layout.columns) + shake(0);
    const double down = 2.0 * row + 3 * shake(1);
    const auto painter = [&](int channel, double x, double y) {
      const double u = x + 0.06 * shake(2) * y + 8 * shake(3);
      const double v = y - 0.06 * shake(2) * x + 8 * shake(4);
      const bool is_disc = std::hypot((u + across) / format.width - 0.55, (v + down) / format.height - 0.5) < 0.3;
      return is_disc ? 1 - scene(channel, u + across + 500, v + down + 50) : scene(channel, u + 50, v + 50);
    };
    view = picture(format, painter).views[0];
  }
  return content;
}

// The frames of a clip as one row. Each quarter of the picture slides its own way.
inline Content moving_views(const Format& format, int frames) {
  Content content = light_field(format, {1, frames});
  for (auto& [position, view] : content.views) {
    const auto painter = [&, time = position](int channel, double x, double y) {
      const int quarter = (2 * x < format.width ? 0 : 1) + (2 * y < format.height ? 0 : 2);
      constexpr double kSpeeds[4][2] = {{2.6, 0.8}, {-1.2, 2.4}, {1.9, -2.8}, {-3.1, -0.6}};
      return scene(channel, 200 * quarter + 50 + x + kSpeeds[quarter][0] * time, 50 + y + kSpeeds[quarter][1] * time);
    };
    view = picture(format, painter).views[0];
  }
  return content;
}

}  // namespace gfc_test

#include "tools/block/ramp.h"

namespace gfc {

Ramp::Ramp(const Part& part, const Rect& rect, Pair ends) : model_(part.model), rect_(rect) {
  const int background = ends[0] * kRampUnit;
  const int rise = ends[1] * kRampUnit - background;
  values_[0] = static_cast<Sample>(background);
  places_[0] = 0;
  std::fill_n(indices_, kStride * (rect.height + kReach), 0);
  if (rise == 0) return;
  const int spacing = kRampSpacing * part.plane.step_at(rect.x, rect.y);
  last_ = std::clamp((256 * std::abs(rise) + spacing / 2) / spacing, 1, kMaxRampIndex);
  length_class_ = capped_bucket(last_ - 1, 9);
  for (int i = 1; i <= last_; ++i) {
    values_[i] = static_cast<Sample>(background + round_div(rise * i, last_));
    places_[i] = static_cast<uint8_t>(1 + 4 * i / last_);
  }
  const auto take_edge = [&](int x, int y) {
    if (!part.rect.contains(rect.x + x, rect.y + y)) return;
    const int distance = (part.plane.samples[rect.y + y][rect.x + x] - background) * (rise < 0 ? -1 : 1);
    if (distance > 0) set(x, y, std::min((distance * last_ + std::abs(rise) / 2) / std::abs(rise), last_));
  };
  for (int y = -kReach; y < rect.height; ++y) {
    for (int x = -kReach; x < (y < 0 ? rect.width : 0); ++x) take_edge(x, y);
  }
}

}  // namespace gfc

#include "tools/block/screen.h"

#include <utility>

namespace gfc {

void RecentMarks::note(const Mark& mark) {
  const int ramp = mark.is_ramp() ? 1 : 0;
  pairs[ramp].note(mark.pair);
  for (int i = 0; i < 2; ++i) halves[ramp][i].note(mark.pair[i]);
}

// Whatever lies above and left of a known cell is known too. A search may have reconstructed the block itself.
bool can_copy(const Part& part, const Rect& rect, Pair offset) {
  const int last_x = rect.right() - 1 + offset[0];
  const int last_y = rect.bottom() - 1 + offset[1];
  return part.rect.contains(rect.x + offset[0], rect.y + offset[1]) && !rect.contains(last_x, last_y) &&
         part.cell_at(last_x, last_y).known();
}

MarkContext::MarkContext(const Part& part, const Site& site) : part_(part), rect_(site.rect) {
  const PlaneState& plane = part.plane;
  const Rect& r = site.rect;
  const int middle_x = r.x + r.width / 2;
  const int middle_y = r.y + r.height / 2;
  const auto at = [&](int x, int y) { return part.cell_at(x, y).known() ? plane.marks[y / kCell][x / kCell] : Mark{}; };
  Mark hint;
  if (plane.hint_marks != nullptr) {
    hint = (*plane.hint_marks)[(middle_y << plane.hint_shift_y) / kCell][(middle_x << plane.hint_shift_x) / kCell];
    hint.pair = {static_cast<int16_t>(hint.pair[0] >> plane.hint_shift_x),
                 static_cast<int16_t>(hint.pair[1] >> plane.hint_shift_y)};
  }
  around_ = {hint,
             at(r.x - 1, middle_y),
             at(middle_x, r.y - 1),
             at(r.x - 1, r.y),
             at(r.x, r.y - 1),
             at(r.right(), r.y - 1),
             at(r.x - 1, r.bottom())};
}

const MarkContext::List& MarkContext::list(ScreenTool tool) {
  if (std::exchange(listed_, tool) == tool) return list_;
  const bool is_ramp = tool == ScreenTool::kRamp;
  list_.size = list_.near = 0;
  const auto offer = [&](Pair pair) {
    const auto near = list_.pairs().first(list_.near);
    if (std::ranges::find(near, pair) == near.end() && (is_ramp || can_copy(part_, rect_, pair)))
      list_.items[list_.size++] = pair;
  };
  // Another plane's ramp has other ends.
  for (const Mark& mark : std::span(around_).subspan(is_ramp ? 1 : 0)) {
    if (mark.tool == tool) offer(mark.pair);
    list_.near = list_.size;
  }
  for (const Pair pair : part_.recent->pairs[is_ramp ? 1 : 0].values()) offer(pair);
  return list_;
}

}  // namespace gfc

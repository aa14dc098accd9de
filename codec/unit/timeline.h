// With Tool::kTime a unit holds several frames, and may lean on the last frames of the unit before it: see
// spec/time.md. Its own frames count from 0, and those that it takes over are negative.
#pragma once

#include "container/container.h"
#include "unit/view_plan.h"

namespace gfc {

struct Timeline {
  bool is_lone_frame() const { return frames == 1 && taken == 0 && kept == 0; }
  int frame_at(int rank) const { return order[rank].position - taken; }
  // The frames as the views of one row, whose positions start at the first that is taken.
  Grid as_row() const { return {1, 1, taken + frames, std::vector(taken + frames, true)}; }

  int frames = 1;
  int taken = 0;
  int kept = 0;        // The last frames, which the next unit takes.
  int64_t number = 0;  // Of the first frame, in the sequence that it was encoded in.
  uint32_t link = 0;   // The identity of the unit before.

  // The unit's plan is the product of two: that of the frames, in which the taken ones come first, and that of the
  // views of a frame.
  ViewPlan order = ViewPlan(1);
  ViewPlan views{};
  int most_across = kMaxReferences;  // How many references in its own frame a view keeps, if it has some in time.
};

template <class Fields, class AnyTimeline>
void timeline_fields(Fields& fields, AnyTimeline& timeline) {
  fields.number("first_frame", timeline.number, 0, INT64_MAX >> 1);
  fields.number("frames", timeline.frames, 1, kMaxFrames);
  fields.number("frames_taken", timeline.taken, 0, kMaxKeptFrames);
  fields.number("frames_kept", timeline.kept, 0, std::min(timeline.taken + timeline.frames, kMaxKeptFrames));
  fields.number("most_across", timeline.most_across, 0, kMaxReferences);
  if (timeline.taken > 0) fields.word("link", timeline.link);
}

// A view's references in time come first.
ViewPlan plan_of(const Timeline& timeline);

// What the next unit's link must be. It stands for all samples of the group so far, and for no metadata.
uint32_t identity_of(const Timeline& timeline, std::span<const Segment> segments);

// For each frame, how many of the unit's own frames must be read, in their coded order, until it can be shown.
std::vector<int> frames_read_for(const Timeline& timeline);

}  // namespace gfc

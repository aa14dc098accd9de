#include "unit/enc/mode_encoder.h"

#include <numeric>

#include "entropy/initial_model.h"

namespace gfc {

UnitHeader EncodeJob::header_for(const Mode& mode) const {
  UnitHeader header;
  header.description = description;
  header.later_frames = run.later_frames;
  header.mode = &mode;
  header.timeline = run.timeline;
  if (!run.timeline.is_lone_frame()) header.tools = header.tools.with(Tool::kTime);
  return header;
}

std::vector<int> EncodeJob::places() const {
  const Grid& grid = description.grid;
  std::vector<int> present;
  for (int place = 0; place < run.timeline.frames * grid.positions(); ++place) {
    if (grid.present[place % grid.positions()]) present.push_back(place);
  }
  return present;
}

void EncodedUnit::write_head() { head = write_unit_head(unit_chunks(header, mode_bytes), index()); }

std::vector<Segment> EncodedUnit::index() const {
  std::vector<Segment> entries(segments.size());
  std::ranges::transform(segments, entries.begin(), describe_segment);
  return entries;
}

void EncodedUnit::prepend(const std::function<Bytes(int place)>& bytes_of) {
  for (const int view : header.own_views()) {
    Bytes& segment = segments[view - header.taken_views()];
    const Bytes start = bytes_of(header.place_of(view));
    segment.insert(segment.begin(), start.begin(), start.end());
  }
}

uint64_t EncodedUnit::size() const {
  return std::accumulate(segments.begin(), segments.end(), uint64_t{head.size()},
                         [](uint64_t sum, const Bytes& b) { return sum + b.size(); });
}

void EncodedUnit::hand_on(const ReferenceStore& store) {
  for (const int index : all_views(header.plan)) {
    const PlannedView& view = header.plan[index];
    if (header.is_kept(index)) store.share(index, heritage.views[{view.frame - header.timeline.frames, view.position}]);
  }
}

ReferenceStore store_for(const UnitHeader& header, const FrameRun& run) {
  ReferenceStore store(header.plan.size());
  for (const int index : all_views(header.plan)) {
    const PlannedView& view = header.plan[index];
    store.pin(index, header.is_kept(index));
    if (view.frame < 0) store.adopt(index, run.before->heritage.views.at({view.frame, view.position}));
  }
  return store;
}

Bytes coded_plan(const UnitHeader& header, BinLog* log) {
  Timeline timeline = header.timeline;
  BinWriter writer;
  const std::unique_ptr<Model> model = make_initial_model();
  writer.log_to(log, *model);
  code_plans(writer, *model, header, timeline.views, timeline.order);
  return writer.finish();
}

}  // namespace gfc

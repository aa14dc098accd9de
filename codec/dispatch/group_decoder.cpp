#include "dispatch/group_decoder.h"

#include "kernels/targets.h"

namespace gfc {
namespace {

// Beside its segment.
constexpr uint64_t kBytesPerPlannedView = 256;
// One frame of a few views would leave threads idle.
constexpr int kViewsAheadPerThread = 8;

std::optional<gfc_result> code_of(const std::exception_ptr& failure) {
  try {
    std::rethrow_exception(failure);
  } catch (const Error& error) {
    return error.code();
  } catch (...) {
    return std::nullopt;
  }
}

bool follows(const Unit& unit, const Unit& before) {
  const UnitHeader& header = unit.header;
  const UnitHeader& other = before.header;
  return !before.last_place && header.timeline.taken == other.timeline.kept &&
         header.timeline.link == identity_of(other.timeline, before.head.segments) && header.mode == other.mode &&
         header.tools.bits == other.tools.bits && have_same_samples(header.description, other.description);
}

// Of a view that a unit takes, its index in the unit before.
int index_before(const UnitHeader& header, int index, const UnitHeader& before) {
  return before.index_of(header.plan[index].frame + before.timeline.frames, header.plan[index].position);
}

}  // namespace

GroupDecoder::Member::Member(std::shared_ptr<const Unit> its_unit)
    : unit(std::move(its_unit)),
      store(unit->header.plan.size()),
      is_held(unit->header.plan.size()),
      was_decoded(is_held.size()),
      failures(is_held.size()),
      size(kBytesPerPlannedView * is_held.size() + 2 * unit->demand().head_bytes) {}

void GroupDecoder::Member::hold_only(const std::function<bool(int)>& is_of_use) {
  for (int index = 0; index < std::ssize(is_held); ++index) {
    is_held[index] = is_held[index] && is_of_use(index);
    store.pin(index, is_held[index]);
    store.release(index);
    if (failures[index] && code_of(failures[index]) != GFC_ERROR_DAMAGED) failures[index] = nullptr;
  }
}

bool GroupDecoder::Member::lacks_taken_views() const {
  for (int index = 0; index < unit->header.taken_views(); ++index) {
    if (!is_held[index] && !failures[index]) return true;
  }
  return false;
}

void GroupDecoder::forget() {
  members_.clear();
  size_ = 0;
  is_playing_ = false;
}

void GroupDecoder::enter(std::shared_ptr<const Unit> unit, const Limits& limits) {
  is_playing_ = is_playing_ && !members_.empty() && next_frame_ == members_.back().unit->header.timeline.frames;
  next_frame_ = 0;
  const bool starts_group = unit->header.timeline.taken == 0;
  if (starts_group) {
    fault_ = nullptr;
  } else if (members_.empty() || !follows(*unit, *members_.back().unit)) {
    fault_ = std::make_exception_ptr(
        Error(GFC_ERROR_DAMAGED, "the frame is predicted from a unit that is missing or damaged"));
  } else if (std::cmp_greater(size_, limits.memory)) {
    fault_ = std::make_exception_ptr(
        LimitError({GFC_DECODER_MAX_MEMORY, static_cast<int64_t>(size_), limits.memory},
                   "the frames that were passed over take more than " + std::to_string(limits.memory) + " bytes"));
  }
  if (starts_group || fault_) {
    members_.clear();
    size_ = 0;
  }
  size_ += members_.emplace_back(std::move(unit)).size;
  if (members_.size() > 1) take_over(members_.size() - 1);
  drop_finished();
}

void GroupDecoder::leave(Source& source) {
  if (members_.empty()) return;
  Member& member = members_.back();
  const UnitHeader& header = member.unit->header;
  member.hold_only([&](int index) { return index < header.taken_views() || header.is_kept(index); });
  if (header.timeline.kept > 0 && !source_seeks_)
    read_up_to(source, member, static_cast<int>(member.unit->head.segments.size()) - 1);
}

// The member before it then holds nothing that could be decoded again.
void GroupDecoder::take_over(size_t member) {
  Member& heir = members_[member];
  Member& before = members_[member - 1];
  const UnitHeader& header = heir.unit->header;
  for (int index = 0; index < header.taken_views(); ++index) {
    const int old = index_before(header, index, before.unit->header);
    if (heir.is_held[index]) continue;
    heir.failures[index] = before.failures[old];
    heir.is_held[index] = before.is_held[old];
    if (!before.is_held[old]) continue;
    SharedView view;
    before.store.share(old, view);
    heir.store.adopt(index, view);
  }
  before.hold_only([&](int index) { return member == 1 && index < before.unit->header.taken_views(); });
}

void GroupDecoder::drop_finished() {
  if (members_.back().lacks_taken_views()) return;
  members_.erase(members_.begin(), members_.end() - 1);
  size_ = members_[0].size;
}

std::vector<int> GroupDecoder::views_of(int first_frame, int last_frame, std::optional<int> position) const {
  const ViewPlan& plan = members_.back().unit->header.plan;
  std::vector<int> indices = all_views(plan);
  std::erase_if(indices, [&](int index) {
    const PlannedView& view = plan[index];
    return view.frame < first_frame || view.frame > last_frame || position.value_or(view.position) != view.position ||
           !members_.back().unit->shows(index);
  });
  return indices;
}

std::vector<std::vector<int>> GroupDecoder::lacking(std::vector<int> wanted) const {
  std::vector<std::vector<int>> lists;
  for (size_t i = members_.size(); i-- > 0 && !wanted.empty();) {
    const Member& member = members_[i];
    const UnitHeader& header = member.unit->header;
    std::vector<bool> is_needed(header.plan.size());
    for (const int index : std::exchange(wanted, {})) is_needed[index] = true;
    std::vector<int>& list = lists.emplace_back();
    for (int index = static_cast<int>(is_needed.size()) - 1; index >= 0; --index) {
      if (!is_needed[index] || member.is_held[index]) continue;
      list.push_back(index);
      if (member.failures[index]) continue;
      for (const int reference : header.plan[index].references) is_needed[reference] = true;
      if (index < header.taken_views() && i > 0)
        wanted.push_back(index_before(header, index, members_[i - 1].unit->header));
    }
    std::ranges::reverse(list);
  }
  return lists;
}

ViewCost GroupDecoder::cost(int frame, std::optional<int> position) const {
  ViewCost cost;
  auto member = members_.rbegin();
  for (const std::vector<int>& list : lacking(views_of(frame, frame, position))) {
    const Unit& unit = *member++->unit;
    cost.bytes += unit.head.head_size;
    for (const int index : list) {
      if (index < unit.header.taken_views()) continue;
      ++cost.views;
      cost.bytes += unit.segment(index).size;
    }
  }
  cost.work = members_.back().unit->view_demand().work * cost.views;
  return cost;
}

// What a short read gave is kept too, for the source may yet grow.
void GroupDecoder::read_up_to(Source& source, Member& member, int segment) {
  for (int i = std::max(static_cast<int>(member.segments.size()) - 1, 0); i <= segment; ++i) {
    if (i == std::ssize(member.segments)) member.segments.emplace_back();
    Bytes& bytes = member.segments[i];
    const Segment& place = member.unit->head.segments[i];
    if (bytes.size() == place.size) continue;
    const Bytes more = source.read(place.offset + bytes.size(), place.size - bytes.size());
    append(bytes, more);
    member.size += more.size();
    size_ += more.size();
    if (bytes.size() < place.size) return;
  }
}

Bytes GroupDecoder::read_segment(Source& source, Member& member, int index) {
  const Unit& unit = *member.unit;
  if (source_seeks_) return unit.read_segment(source, index);
  const int segment = index - unit.header.taken_views();
  if (&member == &members_.back()) read_up_to(source, member, segment);
  Bytes bytes = segment < std::ssize(member.segments) ? member.segments[segment] : Bytes();
  check_segment(bytes, unit.segment(index), unit.header.name_of(index));
  return bytes;
}

void GroupDecoder::run(Source& source, Member& member, DecodeRun views, const DecodeRequest& request,
                       ThreadPool& pool) {
  const Unit& unit = *member.unit;
  views.read = [&](int index) {
    if (member.failures[index]) std::rethrow_exception(member.failures[index]);
    if (index < unit.header.taken_views()) throw Error(GFC_ERROR_TRUNCATED, "the unit before is truncated");
    return read_segment(source, member, index);
  };
  views.settle = [&](int index, const std::exception_ptr& failure) {
    member.was_decoded[index] = true;
    member.is_held[index] = !failure && member.store.is_pinned(index);
    const std::optional<gfc_result> code = failure ? code_of(failure) : std::nullopt;
    if (code == GFC_ERROR_DAMAGED || code == GFC_ERROR_TRUNCATED) member.failures[index] = failure;
  };
  decode_views(unit.header, *unit.make_decoder(member.store, pool), member.store, views, request, pool);
}

void GroupDecoder::decode_earlier(Source& source, std::span<const std::vector<int>> lists, const DecodeRequest& request,
                                  ThreadPool& pool) {
  DecodeRequest quiet = request;
  quiet.progress = [&](double) { request.progress(0); };
  for (size_t back = lists.size() - 1; back > 0; --back) {
    const size_t place = members_.size() - 1 - back;
    Member& member = members_[place];
    const UnitHeader& header = member.unit->header;
    std::vector<int> indices = lists[back];
    std::erase_if(indices, [&](int index) { return member.is_held[index]; });
    for (const int index : indices) member.store.pin(index, header.is_kept(index));
    run(source, member, {std::move(indices), [](int) { return false; }}, quiet, pool);
    take_over(place + 1);
  }
}

void GroupDecoder::decode(Source& source, int frame, const DecodeRequest& request, ThreadPool& pool) {
  check_cpu_cap();
  if (fault_ && request.salvage && code_of(fault_) == GFC_ERROR_DAMAGED) return;
  if (fault_) std::rethrow_exception(fault_);
  const Unit& unit = *members_.back().unit;
  const UnitHeader& header = unit.header;
  const ViewPlan& plan = header.plan;
  members_.back().hold_only([](int) { return true; });
  const std::vector<int> wanted = views_of(frame, frame, request.only);
  std::vector<std::vector<int>> lists = lacking(wanted);
  const bool looks_ahead = std::exchange(is_playing_, false) && frame == next_frame_ && !request.only &&
                           !lists[0].empty() && pool.threads() > 1 && request.statistics == nullptr;
  if (looks_ahead) {
    const int ahead = kViewsAheadPerThread * pool.threads() / static_cast<int>(wanted.size());
    lists = lacking(views_of(frame, frame + ahead, std::nullopt));
  }
  decode_earlier(source, lists, request, pool);

  Member& member = members_.back();
  DecodeRequest by_position = request;
  by_position.push = [&](int place, Image& image) { request.push(place % header.description.grid.positions(), image); };
  if (request.statistics != nullptr && frame == 0)
    (*request.statistics)["bytes/head and index"] += static_cast<double>(unit.head.head_size);
  for (const int index : wanted) {
    if (!member.is_held[index]) continue;
    Image image = requested_image(*unit.make_decoder(member.store, pool), index, request);
    request.push(plan[index].position, image);
  }

  std::vector<int>& indices = lists[0];
  std::erase_if(indices, [&](int index) { return member.is_held[index]; });
  std::vector<bool> is_of_use(plan.size());
  for (const int index : all_views(plan)) {
    if (index < header.taken_views() || header.is_kept(index) || plan[index].frame > frame) is_of_use[index] = true;
    if (plan[index].frame < frame || member.was_decoded[index] || std::ranges::binary_search(indices, index)) continue;
    for (const int reference : plan[index].references) is_of_use[reference] = true;
  }
  for (const int index : all_views(plan)) {
    member.store.pin(index, is_of_use[index]);
    member.is_held[index] = member.is_held[index] && is_of_use[index];
  }
  const auto is_wanted = [&](int index) { return std::ranges::binary_search(wanted, index); };
  run(source, member, {std::move(indices), is_wanted}, by_position, pool);
  member.hold_only([](int) { return true; });
  drop_finished();
  is_playing_ = !request.only;
  next_frame_ = frame + 1;
  request.progress(1);
}

}  // namespace gfc

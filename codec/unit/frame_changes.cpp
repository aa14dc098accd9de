#include "unit/frame_changes.h"

#include "unit/unit_header.h"

namespace gfc {
namespace {

constexpr size_t kTagSize = 4;

template <class Fields, class AnyTiming>
void timing_fields(Fields& fields, AnyTiming& timing) {
  fields.number("numerator", timing.numerator, 1, UINT32_MAX);
  fields.number("denominator", timing.denominator, 1, UINT32_MAX);
  fields.number("last_duration", timing.last_duration, 0, INT64_MAX);
  uint64_t previous = 0;
  for (auto& timestamp : timing.timestamps) {
    auto change = static_cast<int64_t>(static_cast<uint64_t>(timestamp) - previous);
    fields.signed_number("timestamp_change", change, INT64_MIN, INT64_MAX);
    previous += static_cast<uint64_t>(change);
    if constexpr (Fields::kReads) timestamp = static_cast<int64_t>(previous);
  }
}

Bytes timing_payload(const Description& description) {
  return description.timing ? timing_chunk(*description.timing).payload : Bytes();
}

}  // namespace

FrameChanges changes_between(const Description& before, const Description& after) {
  FrameChanges changes;
  if (Bytes timing = timing_payload(after); timing != timing_payload(before))
    changes.push_back({std::string(kTimingTag), std::move(timing)});
  for (const auto& [tag, payload] : before.metadata) {
    if (!after.metadata.contains(tag)) changes.push_back({tag, {}});
  }
  for (const auto& [tag, payload] : after.metadata) {
    const auto old = before.metadata.find(tag);
    if (old == before.metadata.end() || old->second != payload) changes.push_back({tag, payload});
  }
  return changes;
}

void apply_changes(const FrameChanges& changes, Description& description) {
  for (const auto& [tag, payload] : changes) {
    if (tag == kTimingTag) {
      description.timing.reset();
      if (!payload.empty()) description.timing = read_timing(payload, description.grid.view_count());
    } else if (payload.empty()) {
      description.metadata.erase(tag);
    } else {
      description.metadata[tag] = payload;
    }
  }
}

std::optional<Chunk> frames_chunk(std::span<const FrameChanges> changes) {
  if (std::ranges::all_of(changes, &FrameChanges::empty)) return std::nullopt;
  FieldWriter fields;
  for (const FrameChanges& frame : changes) {
    fields.number("change_count", frame.size(), 0, 0);
    for (const auto& [tag, payload] : frame) {
      fields.raw(Bytes(tag.begin(), tag.end()));
      fields.sized(payload);
    }
  }
  return Chunk{std::string(kFramesTag), fields.finish()};
}

std::vector<FrameChanges> read_frames_chunk(ByteSpan payload, int frames, int views) {
  FieldReader fields(payload);
  std::vector<FrameChanges> changes(frames - 1);
  for (FrameChanges& frame : changes) {
    int count = 0;
    for (fields.number("change_count", count, 0, kMaxFrameChanges); count > 0; --count) {
      const ByteSpan tag_bytes = fields.take("change_tag", kTagSize);
      const std::string tag(tag_bytes.begin(), tag_bytes.end());
      if (!is_optional_tag(tag) || tag == kColourTag || tag == kDepthTag)
        throw Error(GFC_ERROR_DAMAGED, "a frame changes a chunk that holds for the whole unit");
      const ByteSpan data = fields.take_sized("change_data");
      if (tag == kTimingTag && !data.empty()) read_timing(data, views);
      frame.push_back({tag, Bytes(data.begin(), data.end())});
    }
  }
  return changes;
}

Chunk timing_chunk(const Timing& timing) {
  FieldWriter fields;
  timing_fields(fields, timing);
  return {std::string(kTimingTag), fields.finish()};
}

Timing read_timing(ByteSpan payload, int views) {
  FieldReader fields(payload);
  Timing timing;
  timing.timestamps.resize(views);
  timing_fields(fields, timing);
  return timing;
}

}  // namespace gfc

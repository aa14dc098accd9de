// A unit's chunks describe its first frame. The chunk FRMS says how each later frame differs from the one before it.
#pragma once

#include "container/container.h"
#include "unit/description.h"

namespace gfc {

constexpr std::string_view kFramesTag = "FRMS";
constexpr std::string_view kTimingTag = "time";

// Timing and metadata. An empty payload removes the chunk.
using FrameChanges = std::vector<Chunk>;

FrameChanges changes_between(const Description& before, const Description& after);
void apply_changes(const FrameChanges& changes, Description& description);

// For each frame after the first. There is no chunk if nothing changes.
std::optional<Chunk> frames_chunk(std::span<const FrameChanges> changes);
std::vector<FrameChanges> read_frames_chunk(ByteSpan payload, int frames, int views);

Chunk timing_chunk(const Timing& timing);
Timing read_timing(ByteSpan payload, int views);

}  // namespace gfc

// A unit's framing: a head of chunks that ends with the index, then the segments that it lists.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "base/bytes.h"

namespace gfc {

struct Chunk {
  std::string tag;
  Bytes payload;
};

// Four printable characters. A decoder may skip a chunk whose tag starts with a lower-case letter.
bool is_optional_tag(std::string_view tag);

struct Segment {
  uint64_t offset = 0;  // In the source.
  uint64_t size = 0;
  uint32_t checksum = 0;
};

struct UnitHead {
  uint64_t offset = 0;
  uint64_t head_size = 0;
  uint64_t size = 0;
  std::vector<Chunk> chunks;  // All but the index.
  std::vector<Segment> segments;
};

// Reads by position, and never asks its callback twice for bytes that were only peeked at.
class Source {
 public:
  // Returns the count of bytes read, which is short only at the end of the data.
  using Read = std::function<size_t(uint64_t offset, uint8_t* data, size_t size)>;

  explicit Source(Read read) : read_(std::move(read)) {}

  // Up to `size` bytes. Memory grows with the data, not with the size that is asked for.
  Bytes read(uint64_t offset, uint64_t size);
  // The same, but the bytes stay held. The result lasts until the next call.
  ByteSpan peek(uint64_t offset, uint64_t size);
  // A pipe can no longer give the bytes before this offset.
  uint64_t frontier() const { return held_offset_; }

 private:
  // The held bytes from `offset` on; those before it may be forgotten.
  ByteSpan held_from(uint64_t offset);
  // Appends up to `size` bytes from `offset`.
  void fetch(uint64_t offset, uint64_t size, Bytes& to);

  Read read_;
  Bytes held_;
  uint64_t held_offset_ = 0;
};

// The bytes must outlast the result.
Source::Read reader_of(ByteSpan bytes);

bool has_signature(ByteSpan bytes);

// The first signature at or after `offset`.
std::optional<uint64_t> find_signature(Source& source, uint64_t offset);

// `size_limit` bounds the chunks' bytes, as stored and as inflated.
UnitHead read_unit_head(Source& source, uint64_t offset, uint64_t size_limit);

// `name` is for the message, should the segment be cut off or damaged.
Bytes read_segment(Source& source, const Segment& segment, const std::string& name);

// Likewise, for bytes that have been read already.
void check_segment(ByteSpan bytes, const Segment& segment, const std::string& name);

Segment describe_segment(ByteSpan bytes);

// The segments' bytes follow the result.
Bytes write_unit_head(const std::vector<Chunk>& chunks, const std::vector<Segment>& segments);

}  // namespace gfc

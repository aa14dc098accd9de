#include "container/container.h"

#include <zlib.h>

#include <algorithm>
#include <set>

#include "base/deflate.h"
#include "base/tables.h"

namespace gfc {
namespace {

constexpr std::string_view kIndexTag = "INDX";
constexpr size_t kTagSize = 4;
constexpr uint64_t kLargestSize = uint64_t{1} << 62;

uint32_t checksum_of(ByteSpan bytes, uint32_t before = 0) {
  return bytes.empty() ? before : static_cast<uint32_t>(crc32_z(before, bytes.data(), bytes.size()));
}

bool is_tag(std::string_view tag) {
  return tag.size() == kTagSize && std::ranges::all_of(tag, [](char c) { return c >= ' ' && c <= '~'; });
}

LimitError over_limit(uint64_t size, uint64_t limit) {
  const auto saturated = [](uint64_t value) { return static_cast<int64_t>(std::min<uint64_t>(value, INT64_MAX)); };
  return {{GFC_DECODER_MAX_METADATA, saturated(size), saturated(limit)},
          "the unit's head exceeds the metadata limit of " + std::to_string(limit) + " bytes"};
}

// A chunk without its checksum.
Bytes frame_chunk(const Chunk& chunk) {
  const Bytes packed = chunk.tag != kIndexTag && chunk.tag != "HEAD" ? deflated(chunk.payload) : chunk.payload;
  const bool deflates = packed.size() < chunk.payload.size();
  const Bytes& stored = deflates ? packed : chunk.payload;
  Bytes frame(chunk.tag.begin(), chunk.tag.end());
  append_varint(frame, 2 * stored.size() + (deflates ? 1 : 0));
  append(frame, stored);
  return frame;
}

// Each checksum goes on from the one before, and the first from the preamble's.
std::vector<Chunk> parse_chunks(ByteSpan bytes, uint32_t checksum, uint64_t limit) {
  std::vector<Chunk> chunks;
  std::set<std::string> tags;
  uint64_t room = limit;
  for (FieldReader fields(bytes); !fields.at_end();) {
    const ByteSpan tag_bytes = fields.take("chunk_tag", kTagSize);
    const std::string tag(tag_bytes.begin(), tag_bytes.end());
    if (!is_tag(tag)) throw Error(GFC_ERROR_DAMAGED, "a chunk's tag is not four printable characters");
    uint64_t size_and_flag = 0;
    fields.number("chunk_size", size_and_flag, 0, kLargestSize);
    const ByteSpan stored = fields.take("chunk_data", size_and_flag / 2);
    checksum = checksum_of({tag_bytes.data(), stored.data() + stored.size()}, checksum);
    uint32_t stated = 0;
    fields.word("chunk_crc", stated);
    if (stated != checksum) throw Error(GFC_ERROR_DAMAGED, "the checksum of chunk '" + tag + "' is wrong");
    if (!tags.insert(tag).second) throw Error(GFC_ERROR_DAMAGED, "chunk '" + tag + "' appears twice");
    const bool is_deflated = size_and_flag % 2 != 0;
    const uint64_t size = is_deflated ? inflated_size(stored) : stored.size();
    if (size > room) throw over_limit(limit - room + size, limit);
    chunks.push_back(
        {tag, is_deflated ? inflated("chunk '" + tag + "'", stored) : Bytes(stored.begin(), stored.end())});
    room -= chunks.back().payload.size();
  }
  return chunks;
}

template <class Fields, class Entry>
void index_entry(Fields& fields, Entry& segment, uint64_t room) {
  fields.number("segment_size", segment.size, 0, room);
  fields.word("segment_crc", segment.checksum);
}

std::vector<Segment> parse_index(ByteSpan payload, uint64_t offset, uint64_t body_size) {
  std::vector<Segment> segments;
  for (FieldReader fields(payload); !fields.at_end();) {
    Segment& segment = segments.emplace_back();
    segment.offset = offset;
    index_entry(fields, segment, body_size);
    offset += segment.size;
    body_size -= segment.size;
  }
  if (body_size != 0) throw Error(GFC_ERROR_DAMAGED, "the index does not cover the unit's body");
  return segments;
}

}  // namespace

bool is_optional_tag(std::string_view tag) { return is_tag(tag) && tag[0] >= 'a' && tag[0] <= 'z'; }

ByteSpan Source::held_from(uint64_t offset) {
  if (offset < held_offset_ || offset - held_offset_ >= held_.size()) {
    held_ = Bytes();
    held_offset_ = offset;
  } else if (offset - held_offset_ > held_.size() / 2) {
    held_.erase(held_.begin(), held_.begin() + static_cast<ptrdiff_t>(offset - held_offset_));
    held_offset_ = offset;
  }
  return ByteSpan(held_).subspan(offset - held_offset_);
}

void Source::fetch(uint64_t offset, uint64_t size, Bytes& to) {
  for (uint64_t done = 0; done < size;) {
    const size_t start = to.size();
    const size_t wanted = std::min(size - done, std::max<uint64_t>(done, 1 << 16));
    to.resize(start + wanted);
    const size_t got = read_(offset + done, to.data() + start, wanted);
    to.resize(start + got);
    if (got < wanted) return;
    done += got;
  }
}

Bytes Source::read(uint64_t offset, uint64_t size) {
  const ByteSpan held = held_from(offset);
  Bytes bytes;
  append(bytes, held.first(std::min<uint64_t>(size, held.size())));
  fetch(offset + bytes.size(), size - bytes.size(), bytes);
  held_from(offset + bytes.size());
  return bytes;
}

ByteSpan Source::peek(uint64_t offset, uint64_t size) {
  if (const size_t held = held_from(offset).size(); held < size) {
    // Apart from the held bytes, which a failing callback must not spoil.
    Bytes more;
    fetch(offset + held, size - held, more);
    append(held_, more);
  }
  const ByteSpan held = held_from(offset);
  return held.first(std::min<uint64_t>(size, held.size()));
}

Source::Read reader_of(ByteSpan bytes) {
  return [bytes](uint64_t offset, uint8_t* data, size_t size) {
    const ByteSpan rest = bytes.subspan(std::min<uint64_t>(offset, bytes.size()));
    return static_cast<size_t>(std::copy_n(rest.begin(), std::min(size, rest.size()), data) - data);
  };
}

bool has_signature(ByteSpan bytes) {
  return bytes.size() >= std::size(kSignature) && std::ranges::equal(bytes.first(std::size(kSignature)), kSignature);
}

std::optional<uint64_t> find_signature(Source& source, uint64_t offset) {
  constexpr size_t kStretch = 4096;
  for (;; offset += kStretch - (std::size(kSignature) - 1)) {
    const ByteSpan bytes = source.peek(offset, kStretch);
    const auto found = std::search(bytes.begin(), bytes.end(), std::begin(kSignature), std::end(kSignature));
    if (found != bytes.end()) return offset + (found - bytes.begin());
    if (bytes.size() < kStretch) return std::nullopt;
  }
}

UnitHead read_unit_head(Source& source, uint64_t offset, uint64_t size_limit) {
  const auto cut_off = [] { return Error(GFC_ERROR_TRUNCATED, "the data is truncated within a unit's head"); };
  // The head is only peeked at: if a damaged size makes it swallow later units, a search still finds them.
  Bytes preamble;
  append(preamble, source.peek(offset, std::size(kSignature)));
  if (preamble.empty() || !std::equal(preamble.begin(), preamble.end(), kSignature)) {
    if (offset == 0) throw Error(GFC_ERROR_NOT_GFC, "this is not a GFC file: the signature is missing");
    throw Error(GFC_ERROR_DAMAGED, "no unit's signature stands at byte " + std::to_string(offset));
  }
  if (preamble.size() < std::size(kSignature)) throw cut_off();
  const auto next_byte = [&] {
    const ByteSpan bytes = source.peek(offset, preamble.size() + 1);
    if (bytes.size() <= preamble.size()) throw cut_off();
    return preamble.emplace_back(bytes.back());
  };
  if (const int version = next_byte(); version != kFormatVersion) {
    throw Error(GFC_ERROR_UNSUPPORTED, "format version " + std::to_string(version) +
                                           " is unknown; this decoder reads version " + std::to_string(kFormatVersion));
  }
  const uint64_t chunks_size = parse_varint("chunks_size", next_byte);
  const uint64_t body_size = in_range("body_size", parse_varint("body_size", next_byte), 0, kLargestSize);
  if (chunks_size > size_limit) throw over_limit(chunks_size, size_limit);
  const ByteSpan chunk_bytes = source.peek(offset, preamble.size() + chunks_size).subspan(preamble.size());
  if (chunk_bytes.size() < chunks_size) throw cut_off();

  UnitHead head;
  head.offset = offset;
  head.head_size = preamble.size() + chunks_size;
  head.size = head.head_size + body_size;
  head.chunks = parse_chunks(chunk_bytes, checksum_of(preamble), size_limit);
  if (head.chunks.empty() || head.chunks.back().tag != kIndexTag)
    throw Error(GFC_ERROR_DAMAGED, "the unit's head does not end with an index");
  head.segments = parse_index(head.chunks.back().payload, offset + head.head_size, body_size);
  head.chunks.pop_back();
  return head;
}

Bytes read_segment(Source& source, const Segment& segment, const std::string& name) {
  Bytes bytes = source.read(segment.offset, segment.size);
  check_segment(bytes, segment, name);
  return bytes;
}

void check_segment(ByteSpan bytes, const Segment& segment, const std::string& name) {
  if (bytes.size() < segment.size) throw Error(GFC_ERROR_TRUNCATED, "the data is truncated before the end of " + name);
  if (checksum_of(bytes) != segment.checksum) throw Error(GFC_ERROR_DAMAGED, "the checksum of " + name + " is wrong");
}

Segment describe_segment(ByteSpan bytes) { return {0, bytes.size(), checksum_of(bytes)}; }

Bytes write_unit_head(const std::vector<Chunk>& chunks, const std::vector<Segment>& segments) {
  FieldWriter index;
  uint64_t body_size = 0;
  for (const Segment& segment : segments) {
    index_entry(index, segment, kLargestSize);
    body_size += segment.size;
  }
  std::vector<Bytes> frames(chunks.size());
  std::ranges::transform(chunks, frames.begin(), frame_chunk);
  frames.push_back(frame_chunk({std::string(kIndexTag), index.finish()}));
  uint64_t chunks_size = 0;
  for (const Bytes& frame : frames) chunks_size += frame.size() + sizeof(uint32_t);

  Bytes preamble(std::begin(kSignature), std::end(kSignature));
  preamble.push_back(kFormatVersion);
  append_varint(preamble, chunks_size);
  append_varint(preamble, body_size);
  FieldWriter head;
  head.raw(preamble);
  uint32_t checksum = checksum_of(preamble);
  for (const Bytes& frame : frames) {
    checksum = checksum_of(frame, checksum);
    head.raw(frame);
    head.word("chunk_crc", checksum);
  }
  return head.finish();
}

}  // namespace gfc

// A file's first unit taken apart, to be changed and put together behind valid checksums.
#pragma once

#include <algorithm>

#include "container/container.h"

namespace gfc_test {

struct Pieces {
  explicit Pieces(gfc::ByteSpan file) {
    constexpr uint64_t kLargestHead = 1 << 16;
    gfc::Source source(gfc::reader_of(file));
    const gfc::UnitHead head = gfc::read_unit_head(source, 0, kLargestHead);
    chunks = head.chunks;
    for (const gfc::Segment& segment : head.segments) segments.push_back(source.read(segment.offset, segment.size));
    later_units = source.read(head.size, file.size());
  }

  gfc::Bytes joined() const {
    std::vector<gfc::Segment> index(segments.size());
    std::ranges::transform(segments, index.begin(), gfc::describe_segment);
    gfc::Bytes file = gfc::write_unit_head(chunks, index);
    for (const gfc::Bytes& segment : segments) gfc::append(file, segment);
    gfc::append(file, later_units);
    return file;
  }

  std::vector<gfc::Chunk> chunks;
  std::vector<gfc::Bytes> segments;
  gfc::Bytes later_units;
};

}  // namespace gfc_test

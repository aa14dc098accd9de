#include "base/deflate.h"

#define ZLIB_CONST
#include <zlib.h>

#include <climits>
#include <memory>

namespace gfc {
namespace {

uint64_t take_size(FieldReader& fields) {
  uint64_t size = 0;
  fields.number("inflated_size", size, 1, uint64_t{1} << 62);
  return size;
}

}  // namespace

Bytes deflated(ByteSpan payload, Matches matches) {
  constexpr int kMemoryLevel = 8;
  z_stream stream{};
  if (deflateInit2(&stream, Z_BEST_COMPRESSION, Z_DEFLATED, MAX_WBITS, kMemoryLevel,
                   matches == Matches::kAny ? Z_DEFAULT_STRATEGY : Z_RLE) != Z_OK)
    throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&deflateEnd)> closer(&stream, deflateEnd);
  Bytes packed;
  append_varint(packed, payload.size());
  const size_t start = packed.size();
  packed.resize(start + deflateBound(&stream, payload.size()));
  stream.next_in = payload.data();
  stream.next_out = packed.data() + start;
  // zlib counts a call's bytes in 32 bits.
  for (int status = Z_OK; status == Z_OK;) {
    const size_t rest = payload.size() - stream.total_in;
    stream.avail_in = static_cast<uInt>(std::min<size_t>(rest, UINT_MAX));
    stream.avail_out = static_cast<uInt>(std::min<size_t>(packed.size() - start - stream.total_out, UINT_MAX));
    status = deflate(&stream, stream.avail_in == rest ? Z_FINISH : Z_NO_FLUSH);
  }
  packed.resize(start + stream.total_out);
  return packed;
}

uint64_t inflated_size(ByteSpan packed) {
  FieldReader fields(packed);
  return take_size(fields);
}

Bytes inflated(const std::string& name, ByteSpan packed) {
  FieldReader fields(packed);
  Bytes payload(take_size(fields));
  const ByteSpan stream = fields.rest();
  uLongf produced = payload.size();
  uLong consumed = stream.size();
  const int status = uncompress2(payload.data(), &produced, stream.data(), &consumed);
  if (status == Z_MEM_ERROR) throw std::bad_alloc();
  if (status != Z_OK || produced != payload.size() || consumed != stream.size())
    throw Error(GFC_ERROR_DAMAGED, name + " does not inflate to its stated size");
  return payload;
}

}  // namespace gfc

#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace gfcapps {

using Bytes = std::span<const uint8_t>;
using Blob = std::vector<uint8_t>;

inline Bytes bytes_of(std::string_view text) { return {reinterpret_cast<const uint8_t*>(text.data()), text.size()}; }
inline std::string_view text_of(Bytes bytes) { return {reinterpret_cast<const char*>(bytes.data()), bytes.size()}; }
inline Blob blob_of(Bytes bytes) { return {bytes.begin(), bytes.end()}; }
// Empty if the bytes end before the offset.
inline Bytes after(Bytes bytes, size_t offset) { return bytes.subspan(std::min(offset, bytes.size())); }

// 0 if the bytes end too early.
inline uint64_t number_at(Bytes bytes, size_t offset, size_t size, std::endian order) {
  if (after(bytes, offset).size() < size) return 0;
  uint64_t value = 0;
  for (size_t i = 0; i < size; ++i) value = value << 8 | bytes[offset + (order == std::endian::big ? i : size - 1 - i)];
  return value;
}

inline void append(Blob& blob, Bytes bytes) { blob.insert(blob.end(), bytes.begin(), bytes.end()); }

inline void append_number(Blob& blob, uint64_t value, size_t size, std::endian order) {
  for (size_t i = 0; i < size; ++i) blob.push_back(value >> 8 * (order == std::endian::big ? size - 1 - i : i));
}

// Seven bits to a byte, the lowest first.
inline void append_varint(Blob& bytes, uint64_t value) {
  for (; value >= 0x80; value >>= 7) bytes.push_back(value | 0x80);
  bytes.push_back(value);
}

inline uint64_t take_varint(Bytes& bytes) {
  uint64_t value = 0;
  for (int shift = 0; shift < 64 && !bytes.empty(); shift += 7) {
    const uint64_t byte = bytes.front();
    bytes = bytes.subspan(1);
    value |= (byte & 0x7f) << shift;
    if (byte < 0x80) break;
  }
  return value;
}

}  // namespace gfcapps

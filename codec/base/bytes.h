#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "base/error.h"

namespace gfc {

using Bytes = std::vector<uint8_t>;
using ByteSpan = std::span<const uint8_t>;

inline void append(Bytes& to, ByteSpan bytes) { to.insert(to.end(), bytes.begin(), bytes.end()); }

// Seven bits to a byte, the lowest first; the top bit says that more follow.
inline void append_varint(Bytes& to, uint64_t value) {
  for (; value >= 0x80; value >>= 7) to.push_back(static_cast<uint8_t>(value | 0x80));
  to.push_back(static_cast<uint8_t>(value));
}

template <class NextByte>
uint64_t parse_varint(const char* element, NextByte next_byte) {
  uint64_t value = 0;
  for (int shift = 0;; shift += 7) {
    const uint64_t byte = next_byte();
    if (shift == 63 && byte > 1) throw Error(GFC_ERROR_DAMAGED, std::string(element) + " does not fit in 64 bits");
    value |= (byte & 0x7f) << shift;
    if (byte < 0x80) return value;
  }
}

// FieldWriter and FieldReader have the same calls, so one function template describes a header for both.
class FieldWriter {
 public:
  static constexpr bool kReads = false;

  template <class T>
  void number(const char* /*element*/, const T& value, uint64_t /*low*/, uint64_t /*high*/) {
    append_varint(bytes_, static_cast<uint64_t>(value));
  }

  template <class T>
  void signed_number(const char* /*element*/, const T& value, int64_t /*low*/, int64_t /*high*/) {
    const auto wide = static_cast<int64_t>(value);
    append_varint(bytes_, (static_cast<uint64_t>(wide) << 1) ^ static_cast<uint64_t>(wide >> 63));
  }

  void word(const char* /*element*/, uint32_t value) {
    for (int shift = 0; shift < 32; shift += 8) bytes_.push_back(static_cast<uint8_t>(value >> shift));
  }

  void raw(ByteSpan bytes) { append(bytes_, bytes); }
  void sized(ByteSpan bytes) {
    append_varint(bytes_, bytes.size());
    raw(bytes);
  }

  Bytes finish() { return std::move(bytes_); }

 private:
  Bytes bytes_;
};

class FieldReader {
 public:
  static constexpr bool kReads = true;

  explicit FieldReader(ByteSpan bytes) : bytes_(bytes) {}

  template <class T>
  void number(const char* element, T& value, uint64_t low, uint64_t high) {
    value = static_cast<T>(in_range(element, varint(element), low, high));
  }

  template <class T>
  void signed_number(const char* element, T& value, int64_t low, int64_t high) {
    const uint64_t folded = varint(element);
    value = static_cast<T>(in_range(element, static_cast<int64_t>((folded >> 1) ^ (0 - (folded & 1))), low, high));
  }

  void word(const char* element, uint32_t& value) {
    const ByteSpan bytes = take(element, 4);
    value = 0;
    for (int i = 0; i < 4; ++i) value |= static_cast<uint32_t>(bytes[i]) << (8 * i);
  }

  ByteSpan take(const char* element, uint64_t size) {
    if (size > bytes_.size()) throw Error(GFC_ERROR_DAMAGED, std::string(element) + " runs past the end of its data");
    const ByteSpan taken = bytes_.first(size);
    bytes_ = bytes_.subspan(size);
    return taken;
  }

  // Bytes that follow their count.
  ByteSpan take_sized(const char* element) { return take(element, varint(element)); }

  ByteSpan rest() { return std::exchange(bytes_, {}); }
  bool at_end() const { return bytes_.empty(); }

 private:
  uint64_t varint(const char* element) {
    return parse_varint(element, [&] { return take(element, 1)[0]; });
  }

  ByteSpan bytes_;
};

}  // namespace gfc

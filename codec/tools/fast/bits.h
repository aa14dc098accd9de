// Fields of bits, the highest first. The reader and the writer have the same calls, so one template describes both.
#pragma once

#include "base/bytes.h"
#include "base/integer.h"

namespace gfc::fast {

// 0, 1, -1, 2, -2 and so on become 0, 1, 2, 3, 4.
constexpr int folded(int value) { return value > 0 ? 2 * value - 1 : -2 * value; }
constexpr int unfolded(int number) { return number % 2 != 0 ? (number + 1) / 2 : -(number / 2); }

// A number takes an Exp-Golomb code of some order.
constexpr int number_bits(int value, int order) { return 2 * floor_log2(value + (1 << order)) + 1 - order; }

class BitWriter {
 public:
  static constexpr bool kReads = false;

  void flag(bool value) { put(value ? 1 : 0, 1); }
  void fixed(const char* /*element*/, int value, int high) { put(value, bit_length(high)); }
  void number(const char* /*element*/, int value, int /*high*/, int order = 0) {
    put(value + (1 << order), number_bits(value, order));
  }
  // As its difference from `expected`.
  void near(const char* element, int value, int expected, int /*low*/, int /*high*/, int order = 0) {
    number(element, folded(value - expected), 0, order);
  }

  Bytes finish() { return std::move(bytes_); }

 private:
  void put(uint64_t value, int count) {
    while (count-- > 0) {
      if (written_ % 8 == 0) bytes_.push_back(0);
      bytes_.back() |= (value >> count & 1) << (7 - written_++ % 8);
    }
  }

  Bytes bytes_;
  size_t written_ = 0;
};

class BitReader {
 public:
  static constexpr bool kReads = true;

  explicit BitReader(ByteSpan bytes) : bytes_(bytes) {}

  void flag(bool& value) { value = take(1) != 0; }
  void fixed(const char* element, int& value, int high) { value = in_range(element, take(bit_length(high)), 0, high); }
  void number(const char* element, int& value, int high, int order = 0) {
    refill();
    const int zeros = std::countl_zero(held_);
    if (zeros > kMostZeros) throw Error(GFC_ERROR_DAMAGED, std::string(element) + " has too long a code, or none");
    value = in_range(element, take(2 * zeros + 1 + order) - (1 << order), 0, high);
  }
  void near(const char* element, int& value, int expected, int low, int high, int order = 0) {
    number(element, value, INT32_MAX, order);
    value = in_range(element, expected + unfolded(value), low, high);
  }

  // From the next whole byte.
  ByteSpan rest() const {
    const size_t used = next_ - count_ / 8;
    if (used > bytes_.size()) throw Error(GFC_ERROR_DAMAGED, "fields of bits run past the end of their data");
    return bytes_.subspan(used);
  }

 private:
  static constexpr int kMostZeros = 18;

  void refill() {
    for (; count_ <= 56; count_ += 8, ++next_)
      held_ |= uint64_t{next_ < bytes_.size() ? bytes_[next_] : 0U} << (56 - count_);
  }

  int take(int count) {
    if (count > count_) refill();
    const auto value = static_cast<int>(held_ >> 1 >> (63 - count));
    held_ <<= count;
    count_ -= count;
    return value;
  }

  ByteSpan bytes_;
  size_t next_ = 0;
  uint64_t held_ = 0;  // Its highest count_ bits.
  int count_ = 0;
};

}  // namespace gfc::fast

#include "image/quick_deflate.h"

#include <array>
#include <cstring>
#include <numeric>
#include <queue>

namespace gfcapps::files {
namespace {

constexpr int kEndOfBlock = 256;
constexpr int kSymbols = 286;
constexpr int kLongestCode = 14;  // Four codes then fit beside the bits of an unfinished byte.
constexpr size_t kGroup = 8;
constexpr size_t kLongestRun = 256;

using Counts = std::array<uint32_t, kSymbols>;
using Lengths = std::array<uint8_t, kSymbols>;

struct Code {
  uint32_t bits = 0;
  uint32_t length = 0;
};

class BitWriter {
 public:
  explicit BitWriter(uint8_t* next) : next_(next) {}

  // At most 56 bits may be put between flushes.
  void put(Code code) {
    bits_ |= uint64_t{code.bits} << count_;
    count_ += code.length;
  }

  // Writes eight bytes, and keeps those that are finished.
  void flush() {
    const uint64_t bytes = std::endian::native == std::endian::little ? bits_ : __builtin_bswap64(bits_);
    std::memcpy(next_, &bytes, sizeof bytes);
    next_ += count_ / 8;
    bits_ >>= count_ & ~7U;
    count_ %= 8;
  }

  void write(Code code) {
    put(code);
    flush();
  }

  void fill_byte() { write({0, -count_ % 8}); }
  uint8_t* end() const { return next_; }

 private:
  uint8_t* next_;
  uint64_t bits_ = 0;
  uint32_t count_ = 0;
};

struct RunCode {
  int symbol;
  Code extra;
};

// For a length from 7 to 257.
RunCode run_code(size_t length) {
  const auto value = static_cast<uint32_t>(length - 3);
  const uint32_t extra_bits = std::bit_width(value) - 3;
  return {static_cast<int>(kEndOfBlock + 1 + 4 * extra_bits + (value >> extra_bits)),
          {value & ((1U << extra_bits) - 1), extra_bits}};
}

// Splits the data into groups of literals, runs that repeat a zero, and single literals at the end.
template <class Group, class Run, class Literal>
void split(Bytes data, const Group& group, const Run& run, const Literal& literal) {
  const auto is_zero = [&](size_t at) {
    uint64_t word = 0;
    std::memcpy(&word, &data[at], kGroup);
    return word == 0;
  };
  size_t at = 0;
  while (at + kGroup <= data.size()) {
    if (!is_zero(at) || at == 0 || data[at - 1] != 0) {
      group(&data[at]);
      at += kGroup;
      continue;
    }
    size_t length = kGroup;
    while (length < kLongestRun && at + length + kGroup <= data.size() && is_zero(at + length)) length += kGroup;
    run(run_code(length));
    at += length;
  }
  for (const uint8_t byte : data.subspan(at)) literal(byte);
}

// From a seventh of the data.
Counts estimate_counts(Bytes data) {
  constexpr size_t kPiece = 512;
  constexpr size_t kSpacing = 7 * kPiece + 1;
  // With one table, each count would wait for the one before.
  std::array<Counts, kGroup> tables = {};
  for (; !data.empty(); data = after(data, kSpacing)) {
    split(
        data.first(std::min(data.size(), kPiece)),
        [&](const uint8_t* group) {
          for (size_t i = 0; i < kGroup; ++i) ++tables[i][group[i]];
        },
        [&](const RunCode& run) { ++tables[0][run.symbol]; }, [&](uint8_t byte) { ++tables[0][byte]; });
  }
  Counts counts = {};
  for (const Counts& table : tables) std::ranges::transform(counts, table, counts.begin(), std::plus());
  return counts;
}

// Huffman's code, for every symbol, with the counts of rare ones raised until no code is too long.
Lengths code_lengths(const Counts& counts) {
  const uint32_t total = std::accumulate(counts.begin(), counts.end(), 0U);
  for (uint32_t least = (total >> (kLongestCode - 1)) + 1;; least *= 2) {
    using Node = std::pair<uint64_t, int>;
    std::priority_queue<Node, std::vector<Node>, std::greater<>> queue;
    for (int symbol = 0; symbol < kSymbols; ++symbol) queue.emplace(std::max(counts[symbol], least), symbol);
    std::array<int, 2 * kSymbols> parents = {};
    for (int parent = kSymbols; queue.size() > 1; ++parent) {
      uint64_t sum = 0;
      for (int child = 0; child < 2; ++child, queue.pop()) {
        sum += queue.top().first;
        parents[queue.top().second] = parent;
      }
      queue.emplace(sum, parent);
    }
    Lengths lengths = {};
    for (int symbol = 0; symbol < kSymbols; ++symbol) {
      for (int node = symbol; parents[node] != 0; node = parents[node]) ++lengths[symbol];
    }
    if (std::ranges::max(lengths) <= kLongestCode) return lengths;
  }
}

// Deflate sends a code's highest bit first.
Code reversed(uint32_t value, uint32_t length) {
  Code code = {0, length};
  for (uint32_t i = 0; i < length; ++i) code.bits |= (value >> i & 1) << (length - 1 - i);
  return code;
}

std::array<Code, kSymbols> canonical_codes(const Lengths& lengths) {
  std::array<Code, kSymbols> codes = {};
  uint32_t next = 0;
  for (uint32_t length = 1; length <= kLongestCode; ++length, next *= 2) {
    for (int symbol = 0; symbol < kSymbols; ++symbol) {
      if (lengths[symbol] == length) codes[symbol] = reversed(next++, length);
    }
  }
  return codes;
}

// Each code length takes four bits, and there are two distances of one bit each.
void write_block_header(const Lengths& lengths, BitWriter& writer) {
  constexpr uint32_t kDynamicBlock = 2 << 1;
  constexpr int kLengthSymbols = 19;
  constexpr int kRepeatSymbols = 3;  // These come first.
  for (const Code field : {Code{kDynamicBlock, 3}, {kSymbols - 257, 5}, {2 - 1, 5}, {kLengthSymbols - 4, 4}})
    writer.write(field);
  for (int i = 0; i < kLengthSymbols; ++i) writer.write({i < kRepeatSymbols ? 0U : 4U, 3});
  for (const uint8_t length : lengths) writer.write(reversed(length, 4));
  for (int distance = 0; distance < 2; ++distance) writer.write(reversed(1, 4));
}

}  // namespace

void quick_deflate(Bytes data, bool is_last, Blob& output) {
  const Lengths lengths = code_lengths(estimate_counts(data));
  const std::array<Code, kSymbols> codes = canonical_codes(lengths);
  constexpr size_t kRoomForHeaders = 256;
  const size_t start = output.size();
  output.resize(start + data.size() * kLongestCode / 8 + kRoomForHeaders);

  BitWriter header(&output[start]);
  write_block_header(lengths, header);
  BitWriter writer = header;  // Its address is not taken, so it stays in registers.
  split(
      data,
      [&](const uint8_t* group) {
        for (size_t half = 0; half < kGroup; half += 4) {
          for (size_t i = half; i < half + 4; ++i) writer.put(codes[group[i]]);
          writer.flush();
        }
      },
      [&](const RunCode& run) {
        writer.put(codes[run.symbol]);
        writer.put(run.extra);
        writer.write({0, 1});  // A distance of 1.
      },
      [&](uint8_t byte) { writer.write(codes[byte]); });
  writer.write(codes[kEndOfBlock]);
  // An empty stored block.
  writer.write({is_last ? 1U : 0U, 3});
  writer.fill_byte();
  writer.write({0xffff0000, 32});
  output.resize(writer.end() - output.data());
}

}  // namespace gfcapps::files

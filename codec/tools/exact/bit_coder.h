#pragma once

#include <optional>

#include "entropy/range_coder.h"

namespace gfc::exact {

// Writes or reads, so that each piece of syntax is described once. A call takes the bit to write, which a reader
// ignores, and returns the bit that the stream holds.
class BitCoder {
 public:
  BitCoder() = default;
  explicit BitCoder(ByteSpan bytes) : decoder_(bytes) {}

  bool reads() const { return decoder_.has_value(); }

  bool code(bool bit, uint32_t probability) {
    if (decoder_) return decoder_->decode(probability);
    encoder_.encode(bit, probability);
    return bit;
  }

  bool code_even(bool bit) { return code(bit, 1 << (kProbabilityBits - 1)); }

  Bytes finish() { return encoder_.finish(); }

 private:
  std::optional<RangeDecoder> decoder_;
  RangeEncoder encoder_;
};

}  // namespace gfc::exact

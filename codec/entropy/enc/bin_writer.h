// The encoder's coders: see bins.h.
#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "entropy/bins.h"

namespace gfc {

// For training: each bin is its count of weights times 2 plus its value, then the weights' indices in the model. The
// size of a light level is kLoggedSize, its count of weights, its quantiser and the size, then the indices.
using BinLog = std::vector<uint16_t>;
constexpr uint16_t kLoggedSize = UINT16_MAX;

class BinWriter {
 public:
  static constexpr bool kReads = false;
  static constexpr bool kLearns = true;

  template <class... Weights>
  bool bin(bool value, Weights&... weights) {
    if (log_ != nullptr) {
      log_->insert(log_->end(), {static_cast<uint16_t>(2 * sizeof...(Weights) + value), index_of(weights)...});
    }
    const int probability = kSquash[squash_index((weights + ...))];
    range_.encode(value, probability);
    adapt(value, probability, weights...);
    return value;
  }

  bool weighed_bin(bool value, int probability) {
    range_.encode(value, probability);
    return value;
  }

  template <int kBits, size_t kStarts>
  int symbol(int value, const std::array<uint16_t, kStarts>& starts) {
    range_.encode_symbol<kBits>(value, starts);
    return value;
  }

  template <class... Weights>
  void log_size(int quantiser, int size, const Weights&... weights) {
    if (log_ == nullptr) return;
    log_->insert(log_->end(), {kLoggedSize, sizeof...(Weights), static_cast<uint16_t>(quantiser),
                               static_cast<uint16_t>(std::min<int>(size, UINT16_MAX)), index_of(weights)...});
  }

  bool even_bin(bool value) {
    range_.encode_even(value);
    return value;
  }

  void log_to(BinLog* log, const Model& model) {
    log_ = log;
    logged_model_ = &model;
  }

  Bytes finish() { return range_.finish(); }

 private:
  uint16_t index_of(const Weight& weight) const {
    return static_cast<uint16_t>((reinterpret_cast<uintptr_t>(&weight) - reinterpret_cast<uintptr_t>(logged_model_)) /
                                 sizeof(Weight));
  }

  RangeEncoder range_;
  BinLog* log_ = nullptr;
  const Model* logged_model_ = nullptr;
};

// Bits that a 0 and a 1 take, for each entry of kSquash.
using BinCosts = std::array<std::array<float, 2>, std::size(kSquash)>;
extern const BinCosts kBinCosts;

// Adds up what bins would take, and leaves the weights alone.
class BinCounter {
 public:
  static constexpr bool kReads = false;
  static constexpr bool kLearns = false;

  template <class... Weights>
  bool bin(bool value, const Weights&... weights) {
    bits += kBinCosts[squash_index((weights + ...))][value ? 1 : 0];
    return value;
  }

  template <int kBits, size_t kStarts>
  int symbol(int value, const std::array<uint16_t, kStarts>& starts) {
    bits += kBits - std::log2(static_cast<float>(starts[value + 1] - starts[value]));
    return value;
  }

  bool even_bin(bool value) {
    bits += 1;
    return value;
  }

  float bits = 0;
};

// The bits of what syntax(coder) codes.
template <class Syntax>
float bits_of(Syntax syntax) {
  BinCounter counter;
  syntax(counter);
  return counter.bits;
}

}  // namespace gfc

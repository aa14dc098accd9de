// Samples, predictions and errors carry kFractionBits. Logarithms, and so logits, are to base 2 and count in 1/kOctave.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "base/integer.h"
#include "tools/exact/tables.h"

namespace gfc::exact {

// 2^(30 + i / 256).
inline constexpr auto kPowers = [] {
  std::array<uint32_t, kOctave> powers{1 << 30};
  for (int i = 1; i < kOctave; ++i) powers[i] = static_cast<uint32_t>(powers[i - 1] * uint64_t{kPowerRatio} >> 30);
  return powers;
}();

// log2(1 + i / 256).
inline constexpr auto kLogarithms = [] {
  std::array<uint8_t, 256> logarithms{};
  int power = 0;
  for (uint32_t i = 0; i < 256; ++i) {
    while (power < kOctave - 1 && kPowers[power + 1] <= (513 + 2 * i) << 21) ++power;
    logarithms[i] = static_cast<uint8_t>(power);
  }
  return logarithms;
}();

// For a value above 0.
constexpr int log2_fixed(uint32_t value) {
  const int octaves = floor_log2(value);
  return octaves * kOctave + kLogarithms[value << (31 - octaves) >> 23 & 255];
}

// For a logarithm from 0 to below 31 octaves.
constexpr int exp2_fixed(int logarithm) {
  return static_cast<int>(kPowers[logarithm % kOctave] >> (30 - logarithm / kOctave));
}

// 2^30 / (1 + 2^(i / 256)).
inline constexpr auto kLogisticTail = [] {
  std::array<int32_t, kMaxLogit + 1> tail{};
  for (int i = 0; i <= kMaxLogit; ++i) {
    tail[i] = static_cast<int32_t>((int64_t{1} << 60) / ((1 << 30) + (int64_t{kPowers[i % kOctave]} << i / kOctave)));
  }
  return tail;
}();

// The range coder's probability for a logit within kMaxLogit of 0.
constexpr int squash(int logit) {
  return logit < 0 ? kLogisticTail[-logit] >> 14 : 65536 - (kLogisticTail[logit] >> 14);
}

// The logit of two masses, either of which may be 0.
constexpr int logit_of(int ones, int zeros) {
  return std::clamp(log2_fixed(ones + 1) - log2_fixed(zeros + 1), -kMaxLogit, kMaxLogit);
}

}  // namespace gfc::exact

// Generated from spec/ by spec/tools/generate_tables.py. Do not edit.
#pragma once

namespace gfc::fast {

inline constexpr int kMinTileBits = 3;
inline constexpr int kMaxTileBits = 7;
inline constexpr int kMaxReferences = 4;
inline constexpr int kMaxShift = 255;
inline constexpr int kMaxTolerance = 32767;
inline constexpr int kTaps[8][2] = {{-1, 0}, {1, 0}, {0, -1}, {0, 1}, {-1, -1}, {1, -1}, {-1, 1}, {1, 1}};
inline constexpr int kChannelTaps = 4;
inline constexpr int kOwnTaps = 6;
inline constexpr int kWeightBits = 6;
inline constexpr int kMaxWeight = 255;
inline constexpr int kBaseBits = 22;
inline constexpr int kHintBits = 10;
inline constexpr int kValueBits = 18;
inline constexpr int kMaxError = 4095;
inline constexpr int kFirstError = 400;
inline constexpr int kLevels = 24;
inline constexpr int kPatternLevels = 8;
inline constexpr int kCopies = 4;
inline constexpr int kDirectBits = 5;
inline constexpr int kTokens = 88;
inline constexpr int kMaxTables = 64;
inline constexpr int kProbabilityBits = 12;
inline constexpr int kMaxFrequencyCode = 43;
inline constexpr int kStates = 4;

}  // namespace gfc::fast

// Generated from spec/ by spec/tools/generate_tables.py. Do not edit.
#pragma once

namespace gfc::superray {

inline constexpr int kPaneSide = 9;
inline constexpr int kMinCell = 4;
inline constexpr int kMaxCell = 64;
inline constexpr int kMaxNodes = 128;
inline constexpr int kAxisWeights[4] = {128, 131, 32, 33};
inline constexpr int kBridgeWeight = 16;
inline constexpr int kNeighbours = 6;
inline constexpr int kReferencePreference = 16;
inline constexpr int kMaxInverse = 4194304;
inline constexpr int kMaxStep = 4194304;
inline constexpr int kMaxLevel = 524288;
inline constexpr int kUnaryLevels = 16;
inline constexpr int kMaxCoefficient = 2097152;
inline constexpr int kNextState[8][2] = {{0, 2}, {7, 5}, {1, 3}, {6, 4}, {2, 0}, {5, 7}, {3, 1}, {4, 6}};
inline constexpr int kGainBits = 4;
inline constexpr int kMaxGain = 63;
inline constexpr int kPredictors = 3;
inline constexpr int kZones = 9;
inline constexpr int kZonedSamples = 512;
inline constexpr int kMaxCount = 1023;
inline constexpr int kMaxSize = 4095;
inline constexpr int kSizeFloor = 4;
inline constexpr int kSurpriseFloor = 32;
inline constexpr int kScales = 5120;
inline constexpr int kRun = 16;
inline constexpr int kClues = 13;
inline constexpr int kHints = 3;
inline constexpr int kMaxError = 1536;
inline constexpr int kMaxWeight = 4194304;

}  // namespace gfc::superray

// Generated from spec/ by spec/tools/generate_tables.py. Do not edit.
#pragma once

namespace gfc::words {

inline constexpr int kPointBits = 3;
inline constexpr int kGrainBits = 49;
inline constexpr int kMinGrain = -149;
inline constexpr int kMaxGrain = 127;
inline constexpr int kPartSide = 1024;
inline constexpr int kMargin = 4;
inline constexpr int kExperts = 12;
inline constexpr int kNearWeights[10] = {3, 3, 2, 2, 1, 1, 1, 1, 1, 1};
inline constexpr int kExtrapolations[10][3][2] = {{{-1, 0}, {0, -1}, {-1, -1}},   {{-1, 0}, {-1, 0}, {-2, 0}},
                                                  {{0, -1}, {0, -1}, {0, -2}},    {{0, -1}, {1, -1}, {1, -2}},
                                                  {{-1, 0}, {1, -1}, {0, -1}},    {{1, -1}, {1, -1}, {2, -2}},
                                                  {{-1, -1}, {-1, -1}, {-2, -2}}, {{-1, 0}, {-1, -1}, {-2, -1}},
                                                  {{-1, 0}, {-1, 0}, {-1, 0}},    {{0, -1}, {0, -1}, {0, -1}}};
inline constexpr int kFitShapes[2][4] = {{32, 4, 3, 4}, {16, 3, 2, 3}};
inline constexpr int kFitRidges[2] = {128, 1024};
inline constexpr int kInputBits = 20;
inline constexpr int kErrorClasses[10] = {0, 1, 2, 3, 4, 5, 5, 6, 6, 6};
inline constexpr int kFirstTrust = 8192;
inline constexpr int kTrustShift = 6;
inline constexpr int kBiasShift = 13;
inline constexpr int kModelledHalvings = 3;
inline constexpr int kNearRanks = 128;

}  // namespace gfc::words

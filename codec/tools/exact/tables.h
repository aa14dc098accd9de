// Generated from spec/ by spec/tools/generate_tables.py. Do not edit.
#pragma once

namespace gfc::exact {

inline constexpr int kMaxReferences = 8;
inline constexpr int kMaxGuides = 2;
inline constexpr int kMinPartShift = 8;
inline constexpr int kMaxPartShift = 11;
inline constexpr int kPartAlignment = 16;
inline constexpr int kDisparityBlock = 16;
inline constexpr int kDisparityBits = 10;
inline constexpr int kLayerMargin = 4;
inline constexpr int kFractionBits = 4;
inline constexpr int kOne = 16;
inline constexpr int kCausalOffsets[30][2] = {
    {-1, 0},  {0, -1}, {-1, -1}, {1, -1}, {-2, 0},  {0, -2},  {-2, -1}, {-1, -2}, {1, -2},  {2, -1},
    {-2, -2}, {2, -2}, {-3, 0},  {0, -3}, {-3, -1}, {-1, -3}, {1, -3},  {3, -1},  {-3, -2}, {-2, -3},
    {2, -3},  {3, -2}, {-4, 0},  {0, -4}, {-4, -1}, {-1, -4}, {1, -4},  {4, -1},  {-3, -3}, {3, -3}};
inline constexpr int kAroundOffsets[21][2] = {{0, 0},   {-1, 0}, {0, -1}, {1, 0},  {0, 1},  {-1, -1}, {1, -1},
                                              {-1, 1},  {1, 1},  {-2, 0}, {0, -2}, {2, 0},  {0, 2},   {-2, -1},
                                              {-1, -2}, {1, -2}, {2, -1}, {-2, 1}, {-1, 2}, {1, 2},   {2, 1}};
inline constexpr int kMaxLevel = 8;
inline constexpr int kShapesAlone[9][2][4] = {
    {{16, 7, 3, 1}, {0, 0, 0, 0}},  {{16, 5, 3, 2}, {0, 0, 0, 0}},  {{32, 5, 3, 2}, {0, 0, 0, 0}},
    {{32, 6, 4, 3}, {16, 3, 3, 1}}, {{32, 5, 4, 3}, {16, 3, 2, 2}}, {{48, 5, 4, 3}, {16, 2, 2, 2}},
    {{48, 5, 4, 4}, {16, 2, 2, 2}}, {{64, 5, 4, 6}, {16, 2, 2, 2}}, {{64, 5, 4, 12}, {16, 2, 2, 3}}};
inline constexpr int kShapesWithReferences[9][2][4] = {
    {{16, 7, 3, 2}, {0, 0, 0, 0}},  {{32, 7, 3, 2}, {0, 0, 0, 0}},   {{48, 6, 4, 3}, {0, 0, 0, 0}},
    {{64, 6, 4, 4}, {0, 0, 0, 0}},  {{64, 6, 4, 4}, {16, 4, 3, 1}},  {{80, 6, 4, 5}, {16, 4, 3, 2}},
    {{80, 6, 4, 8}, {16, 3, 4, 2}}, {{96, 6, 4, 10}, {16, 3, 4, 2}}, {{112, 6, 4, 16}, {16, 3, 4, 2}}};
inline constexpr int kOwnPace = 14;
inline constexpr int kGuidePace[2] = {16, 24};
inline constexpr int kGuideErrorPace = 32;
inline constexpr int kReferencePace = 8;
inline constexpr int kWideRidge = 8192;
inline constexpr int kLocalRidge = 16384;
inline constexpr int kTapWeightBits = 16;
inline constexpr int kMaxTapWeight = 524288;
inline constexpr int kMaxTrainingValue = 511;
inline constexpr int kGainBits = 21;
inline constexpr int kOctave = 256;
inline constexpr int kPowerRatio = 1076653033;
inline constexpr int kMaxLogit = 4095;
inline constexpr int kWeightBits = 20;
inline constexpr int kMaxMixerWeight = 16777216;
inline constexpr int kMixerRateShift = 8;
inline constexpr int kSettledUses = 1024;
inline constexpr int kMaxCount = 255;
inline constexpr int kCountClasses = 6;
inline constexpr int kMaxScaleWeight = 4194304;
inline constexpr int kScaleRateShift = 3;
inline constexpr int kSettledSamples = 2048;
inline constexpr int kLeastError = 2;
inline constexpr int kMaxSurprise = 4;
inline constexpr int kColumnReach = 3;
inline constexpr int kColumnShift = 3;
inline constexpr int kMaxLogScale = 5120;
inline constexpr int kTotalMass = 1073741824;
inline constexpr int kLastStride = 6;
inline constexpr int kEvenStrides = 3;
inline constexpr int kScaleClasses = 8;
inline constexpr int kPaletteReach = 16;
inline constexpr int kSighting = 256;
inline constexpr int kMaxSightings = 64;
inline constexpr int kLeastMass = 1024;
inline constexpr int kMassShift = 22;
inline constexpr int kQuickBuckets = 8;
inline constexpr int kQuickFloor = 16;
inline constexpr int kQuickRateShift = 7;
inline constexpr int kOrders = 7;
inline constexpr int kMaxOffers = 4;
inline constexpr int kSureStreak = 16;
inline constexpr int kMaxStreak = 255;

}  // namespace gfc::exact

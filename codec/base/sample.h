#pragma once

#include <algorithm>
#include <cstdint>

#include "base/plane.h"
#include "base/tables.h"

namespace gfc {

// Lossy coding works at one precision for every input depth: black to white is -kSampleLimit to kSampleLimit.
using Sample = int16_t;
using SamplePlane = Plane<Sample>;
using Samples = Window<Sample>;
using ConstSamples = Window<const Sample>;

// One step of an 8-bit channel.
constexpr int kSampleUnit = 2 * kSampleLimit / 255;

// Enough for the loop filter, and for most blocks that are warped from the edge of a reference.
constexpr int kMargin = 16;

constexpr Sample clip_sample(int value) { return static_cast<Sample>(std::clamp(value, -kSampleLimit, kSampleLimit)); }

// value * weight / 2^15, rounded: one instruction in SIMD.
constexpr int scale15(int value, int weight) { return (value * weight + (1 << 14)) >> 15; }

}  // namespace gfc

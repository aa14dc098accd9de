#include "tools/exact/contour_contexts.h"

#include <algorithm>

#include "tools/exact/bit_model.h"
#include "tools/exact/fixed_point.h"

namespace gfc::exact {
namespace {

constexpr auto kBits = [] {
  std::array<uint32_t, 32> bits{};
  for (int i = 0; i < 32; ++i) bits[i] = 1u << i;
  return bits;
}();

// Bit i says whether symbol i is above the threshold. The table of bits lets the compiler vectorise this.
template <int kCount>
uint32_t above(const int* symbols, int threshold) {
  uint32_t pattern = 0;
#pragma GCC unroll 1
  for (int i = 0; i < kCount; ++i) pattern |= kBits[i] & (symbols[i] > threshold ? ~0u : 0u);
  return pattern;
}

constexpr uint32_t low_bits(uint32_t pattern, int count) { return pattern & ((1u << count) - 1); }

}  // namespace

ContourContexts::ContourContexts(const Canvas& canvas, Contours contours)
    : contours_(contours), hole_distances_(canvas.distances<4>(Canvas::kHoles, kCausal)) {
  for (int i = 0; i < kNeighbours; ++i) distances_[kMatches + i] = canvas.distance(Canvas::kValues, kCausal[i]);
  for (int r = 0; r < kMatches; ++r) {
    distances_[r] = r < canvas.references() ? canvas.distance(canvas.reference_values(r)) : distances_[kMatches];
  }
}

void ContourContexts::look_around(const int32_t* here) {
  if (contours_ == Contours::kNone) return;
  const int count = kMatches + (contours_ == Contours::kFull ? kNeighbours : kNearNeighbours);
  for (int i = 0; i < count; ++i) symbols_[i] = here[distances_[i]] >> kFractionBits;
  holes_ = 0;
  for (const int distance : hole_distances_) holes_ = 2 * holes_ + here[distance];
}

std::span<const uint32_t> ContourContexts::of(const Question& question) {
  if (contours_ == Contours::kNone) return {};
  // The matches and nearest neighbours that are beyond the threshold when it is moved `offset` symbols outwards.
  const uint32_t flip = question.mirrored ? ~0u : 0u;
  const auto beyond = [&](int offset) {
    return above<kMatches + kNearNeighbours>(symbols_.data(),
                                             question.threshold + (question.mirrored ? -offset : offset)) ^
           flip;
  };
  const uint32_t at = beyond(0);
  const uint32_t inner = beyond(-1);
  const uint32_t outer = beyond(1);
  // Four levels for each of the first `count`: which side it is on, and whether it touches the threshold.
  const auto heights = [&](int count) { return low_bits(at, count) | low_bits(inner ^ outer, count) << 16; };
  const int kind = question.kind;
  contexts_[0] = hash_of(low_bits(at, kMatches + 4) << 8 | holes_ << 4 | kind, question.expected);
  contexts_[1] = hash_of(heights(kMatches + 4) << 4 | kind);
  if (contours_ == Contours::kNear) return std::span(contexts_).first(kNearCount);

  const uint32_t all = above<kMatches + kNeighbours>(symbols_.data(), question.threshold) ^ flip;
  const uint32_t second = beyond(-2) ^ beyond(2);
  const uint32_t fourth = beyond(-4) ^ beyond(4);
  contexts_[2] = hash_of(kind, low_bits(all, kMatches + 12), low_bits(inner ^ outer, kMatches + 2));
  contexts_[3] = hash_of(kind, low_bits(all, kMatches + 20) >> kMatches);
  contexts_[4] = hash_of(kind, all, heights(kMatches + kNearNeighbours));
  contexts_[5] =
      hash_of(kind, heights(kMatches + 4), low_bits(second, kMatches + 4), low_bits(fourth, kMatches + 4), holes_);
  contexts_[6] = hash_of(kind, question.threshold, question.mirrored, low_bits(at >> kMatches, 2));
  contexts_[7] = hash_of(kind, heights(kMatches + 6), low_bits(second, kMatches + 6), question.expected >> 1);
  return contexts_;
}

}  // namespace gfc::exact

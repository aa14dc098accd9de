#pragma once

#include <array>
#include <cstdlib>

#include "tools/exact/bit_model.h"
#include "tools/exact/canvas.h"
#include "tools/exact/fixed_point.h"

namespace gfc::exact {

// Codes whether a sample is a hole, from the holes around it and from the steps in depth, where sensors lose readings.
class HoleCoder {
 public:
  explicit HoleCoder(const Canvas& canvas)
      : holes_(canvas.distances<kCausal.size()>(Canvas::kHoles, kCausal)),
        values_(canvas.distances<6>(Canvas::kValues, kCausal)),
        reference_(canvas.references() > 0 ? canvas.distance(canvas.reference_values(0)) : 0),
        model_(4, 0, kContexts, canvas.area() / 4) {}

  bool code(BitCoder& coder, bool hole, const int32_t* here, int x) {
    uint32_t pattern = 0;
    for (size_t i = 0; i < holes_.size(); ++i) pattern |= static_cast<uint32_t>(here[holes_[i]]) << i;
    const auto step = [&](int a, int b) { return bit_length(std::abs(here[values_[a]] - here[values_[b]]) / kOne); };
    const bool in_reference = reference_ != 0 && here[reference_] == 0;
    const std::array<uint32_t, kContexts> contexts{
        hash_of(pattern & 0x3f, in_reference),
        hash_of(pattern & 0xfff, in_reference),
        hash_of(pattern & 0x3ffff),
        hash_of(pattern),
        hash_of(pattern & 0xf, step(0, 1), step(1, 3), step(0, 4)),
        hash_of(pattern & 0xf, x),
    };
    return model_.code(coder, hole, pattern & 3, {}, contexts);
  }

 private:
  static constexpr int kContexts = 6;

  std::array<int, kCausal.size()> holes_;
  std::array<int, 6> values_;
  int reference_;
  BitModel model_;
};

}  // namespace gfc::exact

// How the scene moves from one view to another, which tells where the views lie against each other.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "image/raster.h"

namespace gfcapps::files {

enum class Axis { kAcross, kDown };

inline Axis other_axis(Axis axis) { return axis == Axis::kAcross ? Axis::kDown : Axis::kAcross; }

struct LumaPlane {
  int width = 0;
  int height = 0;
  std::vector<int16_t> samples;  // In quarters of an 8-bit level.
};

// A view's brightness at several sizes, the largest first.
using Pyramid = std::vector<LumaPlane>;
Pyramid pyramid_of(const Raster& view);

class Motion {
 public:
  // Of views that cannot be compared.
  Motion() = default;
  Motion(const Pyramid& from, const Pyramid& to);

  // Nothing unless most of what moves does so along one axis.
  std::optional<Axis> axis() const;
  // From 1, where all that moves forward here along `own` does so in `other` along `theirs`, to -1 where all moves
  // back.
  double agreement(Axis own, const Motion& other, Axis theirs) const;

  using Shift = std::array<float, 2>;  // In pixels, by axis.

 private:
  // One for each block of a fixed lattice. Nothing where a block is at rest, or was not found for certain.
  std::vector<std::optional<Shift>> shifts_;
};

}  // namespace gfcapps::files

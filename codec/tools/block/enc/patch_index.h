#pragma once

#include <span>
#include <vector>

#include "base/sample.h"

namespace gfc {

// Finds where else in a part a square of samples occurs. It leaves out those whose rows or columns are all equal.
class PatchIndex {
 public:
  enum class Match { kExact, kRough };

  struct Place {
    uint32_t hash;
    uint16_t superblock;  // In coding order.
    uint8_t x;            // Within the superblock.
    uint8_t y;
  };

  PatchIndex(const SamplePlane& source, const Rect& part, int side, Match match);

  // For a patch on the grid of its own side: the places of its like, itself too, up to the end of its superblock.
  std::span<const Place> places_like(int x, int y) const {
    return likes_[(y - part_.y) / side_][(x - part_.x) / side_];
  }
  Rect rect_of(const Place& place) const {
    return {part_.x + place.superblock % columns_ * kSuperblock + place.x,
            part_.y + place.superblock / columns_ * kSuperblock + place.y, side_, side_};
  }

 private:
  Rect part_;
  int side_;
  int columns_;
  std::vector<Place> places_;  // By hash, and then in coding order.
  Plane<std::span<const Place>> likes_;
};

}  // namespace gfc

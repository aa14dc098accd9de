#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <vector>

#include "base/plane.h"
#include "tools/exact/tables.h"

namespace gfc::exact {

struct Offset {
  int x = 0;
  int y = 0;
};

template <size_t kCount>
constexpr std::array<Offset, kCount> offsets_of(const int (&pairs)[kCount][2]) {
  std::array<Offset, kCount> offsets;
  for (size_t i = 0; i < kCount; ++i) offsets[i] = {pairs[i][0], pairs[i][1]};
  return offsets;
}

// The coded neighbours of a sample, nearest first.
inline constexpr auto kCausal = offsets_of(kCausalOffsets);

// A position and its neighbours in a plane that is known everywhere, nearest first.
inline constexpr auto kAround = offsets_of(kAroundOffsets);

// All that the coding of one plane looks at, as layers side by side in one array: from the pointer to a sample, any
// neighbour in any layer lies at a fixed distance. Only a band of rows is kept. Values and errors have kFractionBits.
// A guide is an earlier channel of the same view; a reference is the same channel of another view.
class Canvas {
 public:
  static constexpr int kMargin = kLayerMargin;

  // Fills row y of a layer, margins included. Rows up to kMargin outside the plane are asked for too.
  using Painter = std::function<void(int y, int32_t* row)>;

  // Layers. The first three start as zeros, and the coder fills them. An error is a value less its prediction.
  static constexpr int kValues = 0;
  static constexpr int kErrors = 1;
  static constexpr int kHoles = 2;
  static constexpr int guide_values(int guide) { return 3 + 2 * guide; }
  static constexpr int guide_errors(int guide) { return 4 + 2 * guide; }
  int reference_values(int reference) const { return guide_values(guides_) + reference; }

  // `painters` are those of the guides' and the references' layers, in order.
  Canvas(int width, int height, int guides, std::vector<Painter> painters);

  int width() const { return width_; }
  int height() const { return height_; }
  int area() const { return width_ * height_; }
  int guides() const { return guides_; }
  int references() const { return static_cast<int>(painters_.size()) - 2 * guides_; }

  // Moves on to the next row, and returns it in kValues with kMargin rows above and below.
  Window<int32_t> next_row();

  // From a sample in kValues.
  int distance(int layer, Offset offset = {}) const {
    return layer * pitch() + offset.y * static_cast<int>(band_.at(0, 0).stride) + offset.x;
  }

  template <size_t kCount, size_t kAll>
  std::array<int, kCount> distances(int layer, const std::array<Offset, kAll>& offsets) const {
    std::array<int, kCount> result;
    for (size_t i = 0; i < kCount; ++i) result[i] = distance(layer, offsets[i]);
    return result;
  }

 private:
  static constexpr int kBandRows = 16;

  int pitch() const { return width_ + 2 * kMargin; }

  int width_;
  int height_;
  int guides_;
  std::vector<Painter> painters_;
  Plane<int32_t> band_;
  int y_ = -1;
};

}  // namespace gfc::exact

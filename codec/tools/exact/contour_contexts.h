#pragma once

#include <array>
#include <span>

#include "tools/exact/canvas.h"
#include "tools/exact/plane_tools.h"

namespace gfc::exact {

// "Is the symbol beyond this threshold?"
struct Question {
  int threshold;  // The highest symbol of the lower side.
  bool mirrored;  // "Beyond" means the lower side, so that both sides of a prediction share their statistics.
  int kind;       // The step of the search.
  int expected;   // The distribution's logit, in whole octaves.
};

// Cut at a threshold, a plane is a picture in black and white. These contexts see its outline, which predicts edges,
// terraces and flat areas far better than a distribution around one value can.
class ContourContexts {
 public:
  static constexpr int count(Contours contours) {
    return contours == Contours::kFull ? kFullCount : contours == Contours::kNear ? kNearCount : 0;
  }

  ContourContexts(const Canvas& canvas, Contours contours);

  // Once for each sample, before its questions.
  void look_around(const int32_t* here);

  std::span<const uint32_t> of(const Question& question);

 private:
  static constexpr int kNearCount = 2;
  static constexpr int kFullCount = 8;
  static constexpr int kMatches = 4;
  static constexpr int kNearNeighbours = 8;
  static constexpr int kNeighbours = 28;

  Contours contours_;
  std::array<int, kMatches + kNeighbours> distances_;  // To the matches in the references, then to the neighbours.
  std::array<int, 4> hole_distances_;

  std::array<int, kMatches + kNeighbours> symbols_{};
  uint32_t holes_ = 0;
  std::array<uint32_t, kFullCount> contexts_{};
};

}  // namespace gfc::exact
